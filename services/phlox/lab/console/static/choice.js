// The class and the series or strategy that the user is looking at.

import { ask } from "./link.js";
import { only, put } from "./store.js";

put("choice", { underlying: "", symbol: "" });

export const chosen = () => only("choice");

export function watch() {
  const { underlying, symbol } = chosen();
  if (underlying) ask({ do: "watch", class: underlying, symbol });
}

export function choose(symbol, underlying = chosen().underlying) {
  if (symbol === chosen().symbol && underlying === chosen().underlying) return;
  put("choice", { underlying, symbol });
  watch();
}
