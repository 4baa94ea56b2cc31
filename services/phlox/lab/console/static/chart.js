// The chosen series' trades: price in steps over time, size below, and the present bid and offer.

import { chosen } from "./choice.js";
import { byId, write } from "./dom.js";
import { rows, table, view } from "./store.js";
import { clock, count, dollars, named } from "./words.js";

const MARGIN = { left: 12, right: 58, top: 14, bottom: 20 };
const SIZES_PX = 22;
const CENT = 100;

const canvas = byId("chart");
const colour = (name) => getComputedStyle(canvas).getPropertyValue(`--${name}`);

export function showChart() {
  new ResizeObserver(draw).observe(canvas);
  view(["trades", "depth", "choice"], draw);
}

function draw() {
  const { symbol } = chosen();
  const trades = rows("trades").filter((trade) => trade.symbol === symbol);
  trades.sort((a, b) => a.key - b.key);
  const last = trades.at(-1);
  write(byId("chosen"), named(symbol) || "Series");
  write(byId("last"), last ? `Last ${dollars(last.price)} × ${count(last.quantity)}` : "");
  canvas.ariaLabel = `Chart of ${trades.length} trades`;

  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `10px ${colour("figures")}`;
  pen.textBaseline = "middle";
  if (last) return plot(pen, trades, table("chain").get(symbol), width, height);
  pen.fillStyle = colour("dim");
  pen.textAlign = "center";
  const words = symbol.includes("*") ? "A strategy's trades print in its legs." : "No trades yet.";
  pen.fillText(words, width / 2, height / 2);
}

function plot(pen, trades, series, width, height) {
  const quotes = [
    ["buy", series?.bid],
    ["sell", series?.ask],
  ].filter(([, price]) => price);
  const prices = [...trades.map(({ price }) => price), ...quotes.map(([, price]) => price)];
  const step = gridStep(Math.max(...prices) - Math.min(...prices));
  const low = Math.floor(Math.min(...prices) / step) * step;
  const high = Math.max(low + step, Math.ceil(Math.max(...prices) / step) * step);
  const [from, to] = [trades[0].time_ms, trades.at(-1).time_ms];
  const [right, floor] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = (ms) => MARGIN.left + ((ms - from) / (to - from || 1)) * (right - MARGIN.left - 16);
  const y = (price) =>
    MARGIN.top + ((high - price) / (high - low)) * (floor - SIZES_PX - 6 - MARGIN.top);

  pen.fillStyle = colour("dim");
  for (let price = low; price <= high; price += step) {
    rule(pen, y(price), right, "line", []);
    const isCovered = Math.abs(y(price) - y(trades.at(-1).price)) < 14;
    if (!isCovered) pen.fillText(dollars(price), right + 8, y(price));
  }
  pen.fillText(clock(from), MARGIN.left, floor + 10);
  if (to > from) pen.fillText(clock(to), right - pen.measureText(clock(to)).width, floor + 10);
  for (const [side, price] of quotes) rule(pen, y(price), right, side, [2, 4]);

  const line = new Path2D();
  trades.forEach(({ time_ms, price }, at) => {
    line.lineTo(x(time_ms), y(price));
    line.lineTo(at + 1 < trades.length ? x(trades[at + 1].time_ms) : right, y(price));
  });
  pen.setLineDash([]);
  pen.lineWidth = 1.5;
  pen.strokeStyle = colour("phlox");
  pen.stroke(line);
  line.lineTo(right, floor);
  line.lineTo(MARGIN.left, floor);
  pen.fillStyle = pen.createLinearGradient(0, 0, 0, floor);
  pen.fillStyle.addColorStop(0, `${colour("phlox")}40`);
  pen.fillStyle.addColorStop(1, `${colour("phlox")}00`);
  pen.fill(line);

  const most = Math.max(...trades.map(({ quantity }) => quantity));
  pen.fillStyle = colour("away");
  for (const { time_ms, quantity } of trades) {
    pen.fillRect(x(time_ms) - 1, floor, 3, -Math.ceil((SIZES_PX * quantity) / most));
  }
  const { price } = trades.at(-1);
  pen.fillStyle = colour("phlox");
  pen.fillRect(right + 3, y(price) - 8, MARGIN.right - 6, 16);
  pen.fillStyle = colour("ground");
  pen.fillText(dollars(price), right + 8, y(price));
}

// The least of 1, 2, 5, 10, 20... cents that spans the range in four steps.
function gridStep(range) {
  for (let power = CENT; ; power *= 10) {
    const step = [power, 2 * power, 5 * power].find((each) => 4 * each >= range);
    if (step) return step;
  }
}

function rule(pen, y, right, tone, dashes) {
  pen.strokeStyle = colour(tone);
  pen.setLineDash(dashes);
  pen.beginPath();
  pen.moveTo(MARGIN.left, Math.round(y) + 0.5);
  pen.lineTo(right, Math.round(y) + 0.5);
  pen.stroke();
}
