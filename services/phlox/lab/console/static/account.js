// A member's own orders and fills.

import { listing } from "./listing.js";
import { command } from "./status.js";
import { rows, view } from "./store.js";
import { capital, count, dollars, named } from "./words.js";

const newestFirst = (a, b) => b.number - a.number;

function terms({ side, quantity, symbol, price }) {
  return [
    { text: `${capital(side)} ${count(quantity)}`, tone: side },
    { text: named(symbol), title: symbol },
    price === null ? "market" : dollars(price),
  ];
}

export function showOrders() {
  const headings = ["<Order", "<In", "Price", "Filled", "Status"];
  const draw = listing("orders", headings, "No orders yet.");
  const line = (order) => ({
    key: order.key,
    cells: [
      ...terms(order),
      count(order.filled),
      order.status === "open"
        ? { text: "Cancel", press: () => command({ do: "cancel", order: order.key }) }
        : { text: order.status, title: order.text, tone: "dim" },
    ],
  });
  const openFirst = (a, b) => (b.status === "open") - (a.status === "open") || newestFirst(a, b);
  view(["orders"], () => draw(rows("orders").sort(openFirst).map(line)));
}

export function showFills() {
  const draw = listing("fills", ["<Fill", "<In", "Price", "<Why"], "No fills yet.");
  const line = (fill) => ({
    key: fill.key,
    cells: [...terms(fill), { text: fill.why, tone: "prose" }],
  });
  view(["fills"], () => draw(rows("fills").sort(newestFirst).map(line)));
}
