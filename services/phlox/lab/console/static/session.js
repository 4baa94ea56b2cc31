// Signing in and out. The token lives in this module's memory, and is gone with the page.

import { watch } from "./choice.js";
import { byId, write } from "./dom.js";
import { command } from "./status.js";
import { only, view } from "./store.js";

const RETRY_MS = 3000;
let token = "";
let retrying = 0;

export function showSession() {
  byId("sign-in").addEventListener("submit", async (event) => {
    event.preventDefault();
    const offered = byId("token").value.trim();
    byId("token").value = "";
    token = "";
    if ((await command({ do: "sign_in", token: offered })).ok) token = offered;
    watch();
  });
  byId("sign-out").onclick = () => {
    token = "";
    command({ do: "sign_out" });
  };
  view(["session"], () => {
    const { role = "visitor", member } = only("session") ?? {};
    document.body.dataset.role = role;
    for (const node of document.querySelectorAll("[data-roles]")) {
      node.hidden = !node.dataset.roles.includes(role);
    }
    byId("sign-in").hidden = role !== "visitor";
    byId("sign-out").hidden = role === "visitor";
    write(byId("who"), { member, staff: "Staff" }[role] ?? "");
  });
}

// Tells a new connection who we are and what we watch. The console may be back before the service
// that knows the token, so a token that was good is tried until it is again, or is replaced.
export async function resume() {
  clearTimeout(retrying);
  if (token && !(await command({ do: "sign_in", token })).ok)
    retrying = setTimeout(resume, RETRY_MS);
  watch();
}
