// Making and updating elements. All text goes in through textContent.

export const byId = (id) => document.getElementById(id);

export function element(tag, className = "", text = "") {
  return write(document.createElement(tag), text, className);
}

export function write(node, text, className = node.className) {
  if (node.textContent !== String(text)) node.textContent = text;
  if (node.className !== className) node.className = className;
  return node;
}

// Gives `parent` one child for each item, in order. A child lasts as long as its item's key, so
// that neither a click nor the focus is lost to an update.
export function reconcile(parent, items, make, update) {
  const wanted = new Set(items.map((item) => item.key));
  const kept = new Map();
  for (const child of [...parent.children]) {
    if (wanted.has(child.dataset.key)) kept.set(child.dataset.key, child);
    else child.remove();
  }
  items.forEach((item, index) => {
    const child = kept.get(item.key) ?? make(item);
    child.dataset.key = item.key;
    if (parent.children[index] !== child)
      parent.insertBefore(child, parent.children[index] ?? null);
    update(child, item);
  });
}
