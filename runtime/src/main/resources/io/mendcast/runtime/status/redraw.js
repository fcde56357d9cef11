// Brings the page up to date without taking away what the reader has selected.

const isSelected = (node) => !getSelection().isCollapsed && getSelection().containsNode(node, true);

/** Gives a node the children of another, and changes only what differs. */
export function redraw(shown, wanted) {
  if (shown.nodeName === "TBODY" && isSelected(shown)) {
    redrawUnselectedRows(shown, wanted);
    return;
  }
  const children = [...wanted.childNodes];
  [...shown.childNodes].slice(children.length).forEach((extra) => extra.remove());
  children.forEach((child, i) => {
    const old = shown.childNodes[i];
    if (!old) {
      shown.append(child);
    } else if (old.nodeName !== child.nodeName) {
      old.replaceWith(child);
    } else if (old.nodeType !== Node.TEXT_NODE) {
      copyAttributes(old, child);
      redraw(old, child);
    } else if (old.data !== child.data) {
      old.data = child.data;
    }
  });
}

function copyAttributes(shown, wanted) {
  shown.getAttributeNames().filter((name) => !wanted.hasAttribute(name)).forEach((name) => shown.removeAttribute(name));
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) {
      shown.setAttribute(name, value);
    }
  }
}

/** While some of a table is selected, its rows keep their places, and the selected ones their figures. */
function redrawUnselectedRows(shown, wanted) {
  const rows = new Map([...wanted.rows].map((row) => [row.dataset.key, row]));
  for (const row of shown.rows) {
    if (!isSelected(row) && rows.has(row.dataset.key)) {
      redraw(row, rows.get(row.dataset.key));
    }
  }
}
