// The WebSocket to the console's server. It notices silence, and reconnects for ever.

import { apply, empty, put } from "./store.js";

const RETRY_MS = 1000;
const PING_MS = 2000;
const STALE_AFTER_PINGS = 3;
const DEAD_AFTER_PINGS = 20;
const NOT_SENT = { ok: false, error: "Not sent: the console is disconnected." };
const LOST = {
  ok: false,
  lost: true,
  error: "The connection broke before the answer came. Check what happened before you try again.",
};

const waiting = new Map();
const received = new Set();
let socket = null;
let lastId = 0;

// Resolves to the server's answer, {ok, error}. Nothing is ever sent twice.
export function ask(request) {
  if (socket?.readyState !== WebSocket.OPEN) return Promise.resolve(NOT_SENT);
  const id = ++lastId;
  socket.send(JSON.stringify({ ...request, id }));
  return new Promise((resolve) => waiting.set(id, resolve));
}

// `greet` runs on each new connection, of which the server knows nothing.
export function connect(greet) {
  const address = new URL("api/live", location.href);
  address.protocol = address.protocol.replace("http", "ws");
  socket = new WebSocket(address);
  let silent = 0;
  const pulse = setInterval(() => {
    silent += 1;
    if (silent > DEAD_AFTER_PINGS) return drop();
    if (socket.readyState !== WebSocket.OPEN) return;
    if (silent > STALE_AFTER_PINGS) put("link", "silent");
    ask({ do: "ping" });
  }, PING_MS);

  function drop() {
    clearInterval(pulse);
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
    for (const resolve of waiting.values()) resolve(LOST);
    waiting.clear();
    put("link", "down");
    setTimeout(() => connect(greet), RETRY_MS);
  }

  socket.onclose = drop;
  socket.onopen = () => {
    received.forEach(empty);
    put("link", "up");
    greet();
  };
  socket.onmessage = ({ data }) => {
    if (silent > STALE_AFTER_PINGS) put("link", "up");
    silent = 0;
    take(JSON.parse(data));
  };
}

function take(frame) {
  if (frame.tables) {
    for (const name of Object.keys(frame.tables)) received.add(name);
    apply(frame);
  } else {
    waiting.get(frame.answer)?.(frame);
    waiting.delete(frame.answer);
  }
}
