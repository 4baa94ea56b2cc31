// A table of keyed rows, which is what most panels are.

import { byId, element, reconcile, write } from "./dom.js";

const MOST_ROWS = 200;

// A heading that starts with "<" is of a column set to the left. Returns the function that draws
// rows. A row is {key, tone, cells}; a cell is text, or {text, tone, title, share, pick, press}.
// `pick` is called on a click, and `press` makes the cell a button.
export function listing(id, headings, whenEmpty) {
  const sides = headings.map((heading) => (heading.startsWith("<") ? "left" : ""));
  const grid = element("table");
  const titles = headings.map((heading, at) => element("th", sides[at], heading.replace("<", "")));
  grid
    .createTHead()
    .insertRow()
    .append(...titles);
  const body = grid.createTBody();
  const note = element("p", "empty");
  byId(id).append(grid, note);

  function make() {
    const line = element("tr");
    line.append(...headings.map(() => element("td")));
    return line;
  }

  function update(line, { tone = "", cells }) {
    line.className = tone;
    cells.forEach((cell, at) => {
      drawCell(line.cells[at], typeof cell === "object" ? cell : { text: cell }, sides[at]);
    });
  }

  return (rows) => {
    reconcile(body, rows.slice(0, MOST_ROWS), make, update);
    note.hidden = rows.length > 0 && rows.length <= MOST_ROWS;
    write(note, rows.length ? `And ${rows.length - MOST_ROWS} more.` : whenEmpty);
  };
}

function drawCell(node, { text, tone = "", title = "", share, pick, press }, side) {
  if (press) {
    if (!node.firstElementChild) node.replaceChildren(element("button"));
    write(node.firstElementChild, text).onclick = press;
    return;
  }
  write(node, text, `${side} ${tone} ${pick ? "pick" : ""}`);
  node.title = title;
  node.onclick = pick ?? null;
  if (share !== undefined) node.style.setProperty("--share", `${100 * share}%`);
}
