// Halting and reopening the class, and letting purged Market Makers quote again.

import { chosen } from "./choice.js";
import { byId, write } from "./dom.js";
import { listing } from "./listing.js";
import { command } from "./status.js";
import { only, rows, view } from "./store.js";
import { clock } from "./words.js";

export function showHalts() {
  byId("halt").onclick = () => command({ do: "halt", class: chosen().underlying });
  byId("reopen").onclick = () => command({ do: "open", class: chosen().underlying });
  view(["choice"], () => {
    write(byId("halt"), `Halt ${chosen().underlying}`);
    write(byId("reopen"), `Reopen ${chosen().underlying}`);
  });
}

export function showRemovals() {
  const draw = listing("removals", ["<Time", "<Who", "<Class", "<Why", ""], "Nobody is purged.");
  const line = ({ key, badge, group, underlying, reason, text, time_ms }) => {
    const lifter = underlying ? "member" : "staff";
    const press = () => command({ do: "reenter", badge, group, underlying });
    return {
      key,
      cells: [
        { text: clock(time_ms), tone: "dim" },
        badge || group,
        underlying || "all",
        { text: reason, title: text, tone: "prose" },
        only("session")?.role === lifter
          ? { text: "Re-enter", press }
          : { text: `awaits ${lifter}`, tone: "dim" },
      ],
    };
  };
  view(["removals", "session"], () => draw(rows("removals").map(line)));
}
