// The choice of class, and how the chosen one stands.

import { choose, chosen } from "./choice.js";
import { byId, element, reconcile, write } from "./dom.js";
import { only, rows, table, view } from "./store.js";
import { count, day } from "./words.js";

// The class is in the first of these states that any of its series is in.
const TONES = { open: "buy", opening: "warn", halted: "bad", "pre-open": "warn", closed: "dim" };

export function showClasses() {
  const menu = byId("class");
  menu.onchange = () => choose("", menu.value);
  view(["classes"], () => {
    const classes = rows("classes").sort((a, b) => a.key.localeCompare(b.key));
    reconcile(
      menu,
      classes,
      () => element("option"),
      (option, { key }) => write(option, key),
    );
    if (classes.length && !table("classes").has(chosen().underlying)) choose("", classes[0].key);
    menu.value = chosen().underlying;
  });
  view(["chain", "exchange"], () => {
    const series = rows("chain");
    const state = Object.keys(TONES).find((each) => series.some((one) => one.state === each));
    write(byId("class-state"), state ?? "", `badge ${TONES[state] ?? ""}`);
    const volume = series.reduce((sum, one) => sum + one.volume, 0);
    const date = only("exchange")?.trading_date;
    const facts = [date && day(date), `${count(series.length)} series`, `volume ${count(volume)}`];
    write(byId("class-facts"), series.length ? facts.filter(Boolean).join(" · ") : "");
  });
}
