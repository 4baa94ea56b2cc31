// A member's order ticket. The exchange judges the order: nothing is checked here.

import { choose, chosen } from "./choice.js";
import { byId, write } from "./dom.js";
import { ask } from "./link.js";
import { only, view } from "./store.js";
import { capital, dollars, named } from "./words.js";

const form = byId("ticket");
const fields = form.elements;
let pricedFor = "";
let isSending = false;

export function showTicket() {
  form.addEventListener("input", draw);
  form.addEventListener("submit", send);
  view(["choice", "session"], draw);
  view(["session"], () => {
    const hint = isMember()
      ? "Click a bid to sell, or an offer to buy."
      : "Sign in as a member to trade.";
    write(byId("outcome"), hint, "dim");
  });
}

export function fillIn(symbol, side, price) {
  choose(symbol);
  pricedFor = symbol;
  fields.side.value = side;
  fields.price.value = dollars(price);
  draw();
}

const isMember = () => only("session")?.role === "member";

function draw() {
  const { symbol } = chosen();
  // One series' price must not be sent for another.
  if (pricedFor !== symbol) [pricedFor, fields.price.value] = [symbol, ""];
  form.querySelector("fieldset").disabled = !isMember() || !symbol;
  write(byId("ticket-symbol"), named(symbol));
  const { side, quantity, price } = fields;
  const words = `${capital(side.value)} ${quantity.value}${price.value && ` at ${price.value}`}`;
  write(byId("send"), words, side.value).disabled = isSending;
}

async function send(event) {
  event.preventDefault();
  const terms = Object.fromEntries(new FormData(form));
  const order = {
    ...terms,
    symbol: pricedFor,
    quantity: Number(terms.quantity),
    price: terms.price.trim(),
  };
  const summary = `${byId("send").textContent}, ${named(order.symbol)}`;
  isSending = true;
  draw();
  write(byId("outcome"), "Sending…", "dim");
  const { ok, error } = await ask({ do: "order", ...order });
  write(byId("outcome"), ok ? `Accepted: ${summary}` : error, ok ? "buy" : "bad");
  isSending = false;
  draw();
}
