// Draws small trees with their tokens on one line, so that they read as the input.

import { shorten, svg } from "./dom.js";

/** The most nodes that are worth drawing. */
export const DRAWN_NODES = 120;

// In pixels, for the style sheet's 13-pixel monospace.
const CHARACTER = 8;
const PADDING = 14;
const GAP = 8;
const ROW = 38;
const BOX = 22;

/** A copy of `node` with its sizes: `box` for its label, and `width` and `height` for all of its tree. */
function measure(node) {
  const label = shorten(node.label, 24);
  const children = node.children.map(measure);
  const box = [...label].length * CHARACTER + PADDING;
  const inner = children.reduce((sum, child) => sum + child.width, 0);
  const height = Math.max(0, ...children.map((child) => child.height + 1));
  return { node, label, children, box, inner, width: Math.max(inner, box + GAP), height };
}

/**
 * Draws `roots` side by side. A node has a `label`, `children`, and a `kind` that gives its classes.
 * With `growsUp`, each root stands as low as it can, as in a bottom-up parse.
 * `decorate` is called with each node and its shape.
 */
export function draw(roots, { growsUp = false, decorate } = {}) {
  const trees = roots.map(measure);
  const lastRow = Math.max(0, ...trees.map((tree) => tree.height));
  const lines = [];
  const shapes = [];

  function place(tree, left, depth) {
    let next = left + (tree.width - tree.inner) / 2;
    const children = tree.children.map((child) => {
      next += child.width;
      return place(child, next - child.width, depth + 1);
    });
    const middle = children.length > 0 ? (children[0].x + children.at(-1).x) / 2 : left + tree.width / 2;
    const x = Math.min(Math.max(middle, left + (tree.box + GAP) / 2), left + tree.width - (tree.box + GAP) / 2);
    const isRule = /nonterminal|empty/.test(tree.node.kind) || children.length > 0;
    const y = (isRule ? depth : lastRow) * ROW + 2;
    // Slanting only as far as the next row keeps the line to a token clear of its neighbours.
    lines.push(...children.map((child) => `M${x} ${y + BOX}L${child.x} ${y + ROW}V${child.y}`));
    const shape = svg(
      "g",
      { class: tree.node.kind },
      svg("rect", { x: x - tree.box / 2, y, width: tree.box, height: BOX, rx: isRule ? 3 : BOX / 2 }),
      svg("text", { x, y: y + BOX / 2 + 4 }, tree.label),
    );
    decorate?.(tree.node, shape);
    shapes.push(shape);
    return { x, y };
  }

  let width = 0;
  for (const tree of trees) {
    place(tree, width, growsUp ? lastRow - tree.height : 0);
    width += tree.width;
  }
  const height = lastRow * ROW + BOX + 4;
  const frame = { class: "drawing", width, height, viewBox: `0 0 ${width} ${height}` };
  return svg("svg", frame, svg("path", { d: lines.join("") }), shapes);
}
