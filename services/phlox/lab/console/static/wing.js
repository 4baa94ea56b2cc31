// One series' half of a line of the chain.

import { choose, chosen } from "./choice.js";
import { element, write } from "./dom.js";
import { fillIn } from "./ticket.js";
import { count, dollars } from "./words.js";

// `size` is the field that says whether there is a price, and `side` is what a click on it does.
const COLUMNS = [
  { title: "Volume", field: "volume", tone: "dim", show: count },
  { title: "Last", field: "last", tone: "", show: dollars },
  { title: "Away", field: "away_bid", size: "away_bid_size", tone: "away", side: "sell" },
  { title: "Size", field: "bid_size", tone: "dim", show: count },
  { title: "Bid", field: "bid", size: "bid_size", tone: "buy", side: "sell" },
  { title: "Ask", field: "ask", size: "ask_size", tone: "sell", side: "buy" },
  { title: "Size", field: "ask_size", tone: "dim", show: count },
  { title: "Away", field: "away_ask", size: "away_ask_size", tone: "away", side: "buy" },
];
const ORDER = { call: COLUMNS, put: [...COLUMNS.slice(2), COLUMNS[1], COLUMNS[0]] };
// Fading in two steps spares a machine with no GPU from painting every frame.
const FLASH = { duration: 600, easing: "steps(2)" };
const CALM = matchMedia("(prefers-reduced-motion: reduce)");
const shown = new WeakMap();

export function wingTitles(kind) {
  const wing = element("div", "wing");
  wing.append(...ORDER[kind].map(({ title }) => element("span", "", title)));
  return wing;
}

export function makeWing(kind) {
  const wing = element("div", "wing");
  for (const { field, size, tone, side } of ORDER[kind]) {
    const cell = element("span", side ? `${tone} pick` : tone);
    cell.dataset.field = field;
    cell.onclick = () => {
      const series = shown.get(wing);
      if (series && side && series[size]) fillIn(series.key, side, series[field]);
      else if (series) choose(series.key);
    };
    wing.append(cell);
  }
  return wing;
}

export function drawWing(wing, kind, series, isInTheMoney) {
  const before = shown.get(wing);
  wing.classList.toggle("in-the-money", isInTheMoney);
  wing.classList.toggle("chosen", series?.key === chosen().symbol);
  if (!series || series === before) return;
  shown.set(wing, series);
  wing.dataset.symbol = series.key;
  wing.title = series.state === "open" ? "" : series.state;
  wing.classList.toggle("not-open", series.state !== "open");
  wing.classList.toggle("not-firm", !series.firm);
  ORDER[kind].forEach(({ field, size = field, tone, show = dollars }, at) => {
    const cell = write(wing.children[at], series[size] ? show(series[field]) : "·");
    const change = before ? series[field] - before[field] : 0;
    if (change && show === dollars && !CALM.matches) {
      const backgroundColor =
        (change > 0 ? "#3fd9a0" : "#ff6f85") + (tone === "away" ? "12" : "30");
      cell.animate([{ backgroundColor }, { backgroundColor: "transparent" }], FLASH);
    }
  });
}
