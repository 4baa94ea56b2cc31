// Whether the screen can be believed, and what went wrong.

import { byId, element, reconcile, write } from "./dom.js";
import { ask } from "./link.js";
import { only, put, rows, table, view } from "./store.js";

const COMPLAINT_MS = 8000;
let forgetting = 0;

// Asks, and shows a refusal for a while.
export async function command(request) {
  const answer = await ask(request);
  clearTimeout(forgetting);
  put("complaint", answer.error);
  forgetting = setTimeout(() => put("complaint", ""), COMPLAINT_MS);
  return answer;
}

export function showStatus() {
  view(["link", "services", "session", "partitions", "choice", "complaint"], () => {
    const [state, tone, why] = condition();
    write(byId("link"), state, `badge ${tone}`);
    document.body.classList.toggle("offline", state === "Disconnected");
    document.body.classList.toggle("stale", state === "Stale");
    const notice = only("complaint") || why;
    write(byId("notice"), notice).hidden = !notice;
  });
  view(["services", "link"], () => {
    document.body.classList.toggle("no-router", table("services").get("router")?.up === false);
    const known = only("link") === "up" ? rows("services") : [];
    reconcile(
      byId("services"),
      known,
      () => element("span"),
      (node, { key, up }) => {
        write(node, up ? key : `${key} down`, up ? "dim" : "bad");
      },
    );
  });
}

function condition() {
  if (only("link") === "down")
    return ["Disconnected", "bad", "The console is out of reach. Reconnecting…"];
  if (only("link") === "silent") return ["Stale", "warn", "The console has stopped answering."];
  if (!only("session")) return ["Connecting", "dim", ""];
  if (!only("session").sees_market)
    return ["Signed out", "dim", "Sign in with a token to see the market."];
  if (table("services").get("market-data")?.up === false) {
    return ["Stale", "warn", "Market data is down, so these prices are old. Waiting for it…"];
  }
  const partition = table("classes").get(only("choice").underlying)?.partition;
  if (table("partitions").get(String(partition))?.lanes.length === 0) {
    return ["Stale", "warn", "No shard is matching this class. Waiting for one to take it over…"];
  }
  return ["Live", "buy", ""];
}
