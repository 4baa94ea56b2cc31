// The depth of the chosen series or strategy: offers above, and bids below.

import { chosen } from "./choice.js";
import { byId } from "./dom.js";
import { listing } from "./listing.js";
import { only, view } from "./store.js";
import { fillIn } from "./ticket.js";
import { count, dollars } from "./words.js";

export function showLadder() {
  const draw = listing("ladder", ["Bids", "Price", "<Offers"], "The book is empty.");
  let centredOn = "";
  view(["depth", "choice"], () => {
    const { symbol } = chosen();
    const { bids = [], asks = [] } = only("depth")?.symbol === symbol ? only("depth") : {};
    const most = Math.max(...[...bids, ...asks].map(([, size]) => size));
    const rung = ([price, size], tone) => {
      const pick = () => fillIn(symbol, tone === "buy" ? "sell" : "buy", price);
      const bar = { text: count(size), tone, share: size / most, pick };
      const middle = { text: dollars(price), pick };
      return {
        key: `${tone} ${price}`,
        cells: tone === "buy" ? [bar, middle, ""] : ["", middle, bar],
      };
    };
    const offers = asks.map((level) => rung(level, "sell")).reverse();
    draw([...offers, ...bids.map((level) => rung(level, "buy"))]);
    if (centredOn !== symbol && bids.length + asks.length) {
      centredOn = symbol;
      centre(asks.length);
    }
  });
}

function centre(index) {
  const ladder = byId("ladder");
  ladder.scrollTop = ladder.querySelectorAll("tr")[index].offsetTop - ladder.clientHeight / 2;
}
