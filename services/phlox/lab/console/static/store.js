// The tables that the server keeps up to date, and the views that are drawn from them.

const tables = new Map();
const views = [];
const changed = new Set();

export function table(name) {
  if (!tables.has(name)) tables.set(name, new Map());
  return tables.get(name);
}

export const rows = (name) => [...table(name).values()];

// For a table whose one row is keyed by the table's name.
export const only = (name) => table(name).get(name);

// Draws now, and at the next frame after any of the named tables changes.
export function view(names, draw) {
  views.push({ names, draw });
  draw();
}

export function apply(frame) {
  for (const name of frame.reset) empty(name);
  for (const [name, changes] of Object.entries(frame.tables)) {
    for (const [key, row] of Object.entries(changes)) {
      if (row === null) table(name).delete(key);
      else table(name).set(key, { ...row, key });
    }
    touch(name);
  }
}

// What the page itself knows, such as the chosen series, is a table of one row too.
export function put(name, row) {
  table(name).set(name, row);
  touch(name);
}

export function empty(name) {
  table(name).clear();
  touch(name);
}

function touch(name) {
  if (changed.size === 0) requestAnimationFrame(redraw);
  changed.add(name);
}

function redraw() {
  const due = views.filter(({ names }) => names.some((name) => changed.has(name)));
  changed.clear();
  for (const { draw } of due) draw();
}
