// The option chain. Only the lines in sight are in the document, however large the class.

import { choose, chosen } from "./choice.js";
import { byId, element, reconcile, write } from "./dom.js";
import { rows, table, view } from "./store.js";
import { arrange, atTheMoney } from "./strikes.js";
import { drawWing, makeWing, wingTitles } from "./wing.js";
import { root } from "./words.js";

const LINE_PX = 22;
const SPARE_LINES = 6;

const scroller = byId("chain");
const sheet = byId("chain-rows");
const chain = table("chain");
let arranged = { expiries: [], lines: [] };
let symbols = [];

export function showChain() {
  const head = [wingTitles("call"), element("span", "strike", "Strike"), wingTitles("put")];
  byId("chain-head").append(...head);
  scroller.addEventListener("scroll", draw, { passive: true });
  new ResizeObserver(draw).observe(scroller);
  view(["chain", "choice"], () => {
    if (symbols.length !== chain.size || !symbols.every((each) => chain.has(each))) rearrange();
    // The last class's series stay until the new one's come.
    const { symbol, underlying } = chosen();
    if (!symbol && chain.size && root(symbols[0]) === underlying) startAtTheMoney();
    draw();
  });
}

function rearrange() {
  symbols = [...chain.keys()];
  arranged = arrange(rows("chain"));
  sheet.replaceChildren();
  // An empty chain keeps its height, so that a reconnection keeps the user's place.
  if (chain.size) sheet.style.height = `${arranged.lines.length * LINE_PX}px`;
}

function startAtTheMoney() {
  const line = goTo(arranged.expiries[0]);
  choose(line.call ?? line.put);
}

function goTo(expiry) {
  const middle = arranged.lines[expiry.index + Math.ceil(expiry.strikes.size / 2)];
  const line = atTheMoney(expiry, chain) ?? middle;
  const centred = line.index * LINE_PX - scroller.clientHeight / 2;
  scroller.scrollTop = Math.max(expiry.index * LINE_PX, centred);
  return line;
}

function draw() {
  const { lines, expiries } = arranged;
  const top = Math.floor(scroller.scrollTop / LINE_PX);
  const end = top + Math.ceil(scroller.clientHeight / LINE_PX) + SPARE_LINES;
  const inSight = lines.slice(Math.max(0, top - SPARE_LINES), end);
  const money = new Map();
  for (const { expiryLine } of inSight) {
    if (expiryLine && !money.has(expiryLine)) money.set(expiryLine, atTheMoney(expiryLine, chain));
  }
  reconcile(sheet, inSight, makeLine, (node, line) => {
    if (line.expiryLine) drawStrike(node, line, money.get(line.expiryLine));
  });

  const current = lines[top]?.expiryLine ?? lines[top];
  write(byId("expiry"), lines[top]?.expiryLine?.title ?? "");
  reconcile(
    byId("expiries"),
    expiries,
    () => element("button"),
    (button, expiry) => {
      write(button, expiry.title).onclick = () => goTo(expiry);
      button.ariaPressed = expiry === current;
    },
  );
}

function makeLine(line) {
  const node = element("div", line.expiryLine ? "strike-row" : "expiry-row", line.title);
  node.style.top = `${line.index * LINE_PX}px`;
  if (line.expiryLine) {
    node.append(makeWing("call"), element("span", "strike", line.strike / 10000), makeWing("put"));
  }
  return node;
}

function drawStrike(node, line, money) {
  node.classList.toggle("at-the-money", line === money);
  drawWing(node.firstChild, "call", chain.get(line.call), line.strike < money?.strike);
  drawWing(node.lastChild, "put", chain.get(line.put), line.strike > money?.strike);
}
