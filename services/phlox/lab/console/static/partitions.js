// Who matches each partition, in each lane, and how it keeps up.

import { chosen } from "./choice.js";
import { byId, write } from "./dom.js";
import { listing } from "./listing.js";
import { rows, table, view } from "./store.js";
import { count } from "./words.js";

export function showPartitions() {
  const headings = ["<#", "<Owner", "<Lane", "Lag", "Events", "Per s"];
  const draw = listing("partitions", headings, "No partitions are known.");
  view(["partitions", "classes", "choice"], () => {
    draw(
      rows("partitions")
        .sort((a, b) => a.key - b.key)
        .flatMap(lines),
    );
  });
  view(["shards"], () => {
    const all = rows("shards");
    const up = all.filter((shard) => shard.up).length;
    const tone = up < all.length ? "end bad" : "end dim";
    write(byId("shards"), all.length ? `${up} of ${all.length} shards up` : "", tone);
  });
}

function lines({ key, lanes, rate }) {
  const isWatched = String(table("classes").get(chosen().underlying)?.partition) === key;
  const number = isWatched ? { text: key, tone: "accent", title: "It has this class." } : key;
  if (!lanes.length)
    return { key, cells: [number, { text: "no owner", tone: "bad" }, "", "", "", ""] };
  return lanes.map(({ lane, owner, caught_up, sequence, lag }) => ({
    key: `${key} ${lane} ${owner}`,
    cells: [
      number,
      caught_up ? { text: owner, tone: "buy" } : { text: `${owner} catching up`, tone: "warn" },
      lane,
      count(lag),
      { text: count(sequence), tone: "dim" },
      count(Math.round(rate)),
    ],
  }));
}
