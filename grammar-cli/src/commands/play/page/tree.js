// The input's tree, linked to its text: as a drawing while that fits, and else as an outline.

import { asSentence, counted, element, find, quiet, replace, reveal, shorten, svg } from "./dom.js";
import { DRAWN_NODES, draw } from "./drawing.js";

// In pixels.
const ROW = 22;
const INDENT = 14;

/** A drawing is shrunk to fit, but no further than this. */
const LEAST_SCALE = 0.75;

const excerpt = (text) => shorten(text, 40).replaceAll("\n", "⏎").trim();

/** Gives each of the server's nodes its `children`, its `label` and its `row` of the outline. Returns those rows. */
function link(nodes, text) {
  const open = [];
  for (const node of nodes) {
    node.parent = open[node.depth - 1];
    node.parent?.children.push(node);
    open[node.depth] = node;
    node.children = [];
  }
  // An only child shares its parent's row, or else the rules for precedence would fill the page.
  const rows = [];
  for (const node of nodes) {
    if (node.parent?.children.length !== 1) {
      rows.push({ level: node.parent ? rows[node.parent.row].level + 1 : 0, nodes: [] });
    }
    node.text = node.kind === "nonterminal" || node.children.length > 0 ? "" : excerpt(text.slice(...node.span));
    node.label = node.kind === "missing" ? `missing ${node.name}` : node.text || node.name;
    node.row = rows.length - 1;
    rows.at(-1).nodes.push(node);
  }
  return rows;
}

export class TreeView {
  #view = find("#tree");
  #note = find("#tree-note");
  #switch = find("#outline");
  #editor;
  #nodes = [];
  #rows = [];
  #outline = null;
  #chosen = null;
  /** The elements of the nodes that are on the page. */
  #shapes = new Map();

  constructor(editor) {
    this.#editor = editor;
    this.#switch.addEventListener("change", () => this.#render());
    this.#view.addEventListener("scroll", () => this.#fillOutline());
    new ResizeObserver(() => this.#fillOutline()).observe(this.#view);
  }

  show({ nodes = [], is_cut: isCut, error }) {
    this.#nodes = nodes;
    this.#rows = link(nodes, this.#editor.text);
    this.#chosen = null;
    this.#note.textContent = nodes.length === 0 ? "" : (isCut ? "the first " : "") + counted(nodes.length, "node");
    this.#render();
    if (error) replace(this.#view, quiet(asSentence(error)));
  }

  /** Chooses the innermost node around `[start, end]`. A caret between two tokens belongs to the one after it. */
  followCaret([start, end]) {
    const around = ({ span }) => span[0] <= start && end <= span[1] && span[0] < span[1];
    const node = this.#nodes.findLast(around);
    this.#choose(node);
    if (!node) return;
    if (this.#outline) {
      const { scrollTop, clientHeight } = this.#view;
      const top = node.row * ROW;
      if (top < scrollTop || top + 2 * ROW > scrollTop + clientHeight) this.#view.scrollTop = top - clientHeight / 2;
      this.#fillOutline();
    }
    reveal(this.#view, this.#shapes.get(node));
  }

  #choose(node) {
    this.#shapes.get(this.#chosen)?.classList.remove("chosen");
    this.#shapes.get(node)?.classList.add("chosen");
    this.#chosen = node;
    this.#editor.highlight(node?.span);
  }

  #connect(node, shape) {
    this.#shapes.set(node, shape);
    shape.classList.toggle("chosen", node === this.#chosen);
    shape.addEventListener("mouseenter", () => {
      this.#choose(node);
      this.#editor.show(node.span[0]);
    });
    shape.addEventListener("click", () => this.#editor.select(node.span));
    return shape;
  }

  /** The drawing, if it can be read at the width of the pane. */
  #drawing() {
    if (this.#nodes.length === 0 || this.#nodes.length > DRAWN_NODES) return null;
    const decorate = (node, shape) => this.#connect(node, shape).append(svg("title", {}, node.name));
    const drawing = draw([this.#nodes[0]], { decorate });
    return drawing.width.baseVal.value * LEAST_SCALE <= this.#view.clientWidth ? drawing : null;
  }

  #render() {
    this.#shapes.clear();
    const drawing = this.#drawing();
    const isOutline = this.#nodes.length > 0 && (!drawing || this.#switch.control.checked);
    this.#switch.hidden = !drawing;
    this.#outline = isOutline ? element("div", { class: "outline" }) : null;
    this.#outline?.style.setProperty("height", `${this.#rows.length * ROW}px`);
    replace(this.#view, this.#outline ?? drawing);
    this.#fillOutline();
  }

  /** Makes only the rows that are in sight. */
  #fillOutline() {
    if (!this.#outline) return;
    this.#shapes.clear();
    const first = Math.max(0, Math.floor(this.#view.scrollTop / ROW) - 5);
    const rows = this.#rows.slice(first, first + Math.ceil(this.#view.clientHeight / ROW) + 10);
    const word = (node) => {
      const isNamedToken = node.kind === "terminal" && node.text && !node.name.startsWith('"');
      const label = isNamedToken ? `${node.name} ${node.text}` : node.label;
      return this.#connect(node, element("span", { class: node.kind }, label));
    };
    // Where all the rows in sight are deep in the tree, they move left together.
    const hiddenLevels = Math.max(0, Math.min(...rows.map((row) => row.level)) - 12);
    replace(
      this.#outline,
      rows.map(({ level, nodes }, index) => {
        const skipped = nodes.slice(1, -2).map(({ name }) => name);
        const gap = () => element("span", { title: shorten(skipped.join(" › "), 500) }, "…");
        const words = skipped.length > 1 ? [word(nodes[0]), gap(), nodes.slice(-2).map(word)].flat() : nodes.map(word);
        const line = element("div", {}, words.map((shown, position) => [position > 0 && "›", shown]));
        line.style.top = `${(first + index) * ROW}px`;
        line.style.left = `${(level - hiddenLevels) * INDENT}px`;
        return line;
      }),
    );
  }
}
