// What is going on in the class: its trades, its auctions and its complex books.

import { choose, chosen } from "./choice.js";
import { listing } from "./listing.js";
import { rows, view } from "./store.js";
import { fillIn } from "./ticket.js";
import { brief, capital, clock, count, dollars } from "./words.js";

const latest = (name) => rows(name).sort((a, b) => b.time_ms - a.time_ms || b.key - a.key);
const time = (timeMs) => ({ text: clock(timeMs), tone: "dim" });
const link = (symbol) => ({ text: brief(symbol), title: symbol, pick: () => choose(symbol) });

export function showTape() {
  const draw = listing("tape", ["<Time", "<Class trades", "Size", "Price"], "No trades yet.");
  const line = ({ key, symbol, time_ms, quantity, price }) => ({
    key,
    tone: symbol === chosen().symbol ? "chosen" : "",
    cells: [time(time_ms), link(symbol), count(quantity), dollars(price)],
  });
  view(["tape", "choice"], () => draw(latest("tape").map(line)));
}

export function showAuctions() {
  const headings = ["<Began", "<Kind", "<Order", "Price", "<In"];
  const draw = listing("auctions", headings, "No auctions yet.");
  const line = ({ key, mechanism, symbol, side, size, price, time_ms, running }) => ({
    key,
    tone: running ? "running" : "",
    cells: [
      running ? { text: "running", tone: "accent" } : time(time_ms),
      mechanism === "solicitation" ? "Solicit" : mechanism.toUpperCase(),
      { text: size ? `${capital(side)} ${count(size)}` : "·", tone: side },
      price === null ? "·" : dollars(price),
      link(symbol),
    ],
  });
  view(["auctions"], () => draw(latest("auctions").map(line)));
}

export function showStrategies() {
  const headings = ["<Strategy", "Size", "Bid", "Ask", "Size"];
  const draw = listing("strategies", headings, "No Complex Orders yet.");
  const best = (symbol, [level], tone, side) => {
    if (!level) return ["", { text: "·", tone }];
    const [price, size] = level;
    const pick = () => fillIn(symbol, side, price);
    return [
      { text: count(size), tone: "dim" },
      { text: dollars(price), tone, pick },
    ];
  };
  const line = ({ key, state, bids, asks }) => ({
    key,
    tone: key === chosen().symbol ? "chosen" : "",
    cells: [
      { ...link(key), tone: state === "open" ? "" : "dim" },
      ...best(key, bids, "buy", "sell"),
      ...best(key, asks, "sell", "buy").reverse(),
    ],
  });
  const busyFirst = (a, b) => Math.sign(b.orders) - Math.sign(a.orders);
  view(["strategies", "choice"], () => draw(rows("strategies").sort(busyFirst).map(line)));
}
