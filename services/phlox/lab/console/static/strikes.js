// Arranges a class's series as the lines of a chain: each expiry's title, and then its strikes.

import { day } from "./words.js";

// A strike's line names its series by symbol, so the lines hold until the listing changes.
export function arrange(series) {
  const groups = new Map();
  for (const { key: symbol, expiry: key, kind, strike } of series) {
    if (!groups.has(key)) groups.set(key, { key, title: day(key), strikes: new Map() });
    const expiryLine = groups.get(key);
    const line = expiryLine.strikes.get(strike) ?? { key: `${key} ${strike}`, strike, expiryLine };
    line[kind] = symbol;
    expiryLine.strikes.set(strike, line);
  }
  const expiries = [...groups.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
  const lines = expiries.flatMap((expiry) => [
    expiry,
    ...[...expiry.strikes.values()].sort((a, b) => a.strike - b.strike),
  ]);
  lines.forEach((line, index) => (line.index = index));
  return { expiries, lines };
}

// The feeds carry no stock price. The money is where a call and its put are nearest in price.
export function atTheMoney(expiry, chain) {
  let nearest = null;
  let least = Infinity;
  for (const line of expiry.strikes.values()) {
    const gap = Math.abs(middle(chain.get(line.call)) - middle(chain.get(line.put)));
    if (gap < least) [nearest, least] = [line, gap];
  }
  return nearest;
}

function middle(series) {
  if (series?.ask_size) return (series.bid + series.ask) / 2;
  return series?.away_ask_size ? (series.away_bid + series.away_ask) / 2 : NaN;
}
