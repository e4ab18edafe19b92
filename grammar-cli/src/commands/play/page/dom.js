// Builds elements. A string is always added as text, so what the user wrote cannot become markup.

export const find = (selector) => document.querySelector(selector);

/** A child that is `false`, `null` or `undefined` is left out, and so is such an attribute. */
function fill(node, attributes, children) {
  const isGiven = (value) => value !== false && value != null;
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (isGiven(value)) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (isGiven(child)) node.append(child);
  }
  return node;
}

export const element = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function replace(parent, ...children) {
  parent.replaceChildren();
  fill(parent, {}, children);
}

/** The names whose values are true, for a `class` attribute. */
export const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

export const code = (text) => element("code", {}, text);

export const quiet = (...children) => element("p", { class: "quiet" }, children);

/** A sentence in which backquotes mark code. An odd backquote belongs to the user's text. */
export function prose(sentence) {
  const parts = sentence.split("`");
  return parts.length % 2 === 0 ? [sentence] : parts.map((part, index) => (index % 2 === 1 ? code(part) : part));
}

/** The server's errors are phrases in lower case. */
export const asSentence = (phrase) => prose(`${phrase[0].toUpperCase()}${phrase.slice(1)}.`);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function shorten(text, most) {
  const characters = [...text.slice(0, 2 * most + 1)];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

/** Scrolls `container`, and nothing around it, until `target` shows clear of the headings that stick to its edges. */
export function reveal(container, target, { top = 8, left = 8 } = {}) {
  if (!target) return;
  const frame = container.getBoundingClientRect();
  const box = target.getBoundingClientRect();
  const excess = (before, after) => (before < 0 ? before : Math.min(before, Math.max(after, 0)));
  container.scrollTop += excess(box.top - frame.top - top, box.bottom + 24 - frame.top - container.clientHeight);
  container.scrollLeft += excess(box.left - frame.left - left, box.right + 8 - frame.left - container.clientWidth);
}
