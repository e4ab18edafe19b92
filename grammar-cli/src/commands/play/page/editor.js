// A textarea with line numbers, colours and marks. Its own text is invisible, and the layers behind it show the same.

import { element, replace } from "./dom.js";

/** A longer text is shown by the textarea itself, as colouring it after each key would be felt. */
const COLOURED_LENGTH = 60_000;
const LINE_HEIGHT = 19;

// The names of the groups are classes in the style sheet.
const LEXEMES = new RegExp(
  [
    /(?<comment>\/\/.*|\/\*[^]*?(?:\*\/|$))/,
    /(?<literal>\bb?r(?<hashes>#*)"[^]*?(?:"\k<hashes>|$)|"(?:[^"\\]|\\[^])*"?|'(?:[^'\\]|\\.)')/,
    /(?<attribute>#!?\[\w*\]?)/,
    /(?<keyword>\b(?:pub|left|right|nonassoc|precedence|ignore|implied|indent|mode|use)\b|->|\|)/,
  ].map((pattern) => pattern.source).join("|"),
  "g",
);

function coloured(text) {
  const pieces = [];
  let end = 0;
  for (const match of text.matchAll(LEXEMES)) {
    const kind = Object.keys(match.groups).find((name) => match.groups[name] !== undefined);
    pieces.push(text.slice(end, match.index), element("span", { class: kind }, match[0]));
    end = match.index + match[0].length;
  }
  return [pieces, text.slice(end)];
}

/** `text`, cut at both ends of each mark. Marks may overlap, and one that covers nothing visible becomes a point. */
function marked(text, marks) {
  const cuts = [...new Set([0, ...marks.flatMap((mark) => mark.span)])].sort((a, b) => a - b);
  const isPoint = ({ span }) => /^\n*$/.test(text.slice(...span));
  const points = marks.filter(isPoint);
  const piece = (names, content) => element("span", { class: names.join(" ") }, content);
  return cuts.map((start, index) => {
    const covering = marks.filter(({ span }) => span[0] <= start && start < span[1]);
    return [
      points.filter(({ span }) => span[0] === start).map(({ kind }) => piece([kind, "point"])),
      piece(covering.map(({ kind }) => kind), text.slice(start, cuts[index + 1] ?? start)),
    ];
  });
}

export class Editor {
  #frame;
  #area;
  #isGrammar;
  #errors = element("pre", { class: "marks errors", "aria-hidden": true });
  #highlights = element("pre", { class: "marks highlights", "aria-hidden": true });
  #colours = element("pre", { "aria-hidden": true });
  #numbers = element("pre", { class: "numbers", "aria-hidden": true });
  #lineCount = 0;

  constructor(frame, { isGrammar = false, onEdit, onCaret }) {
    this.#frame = frame;
    this.#isGrammar = isGrammar;
    const area = (this.#area = frame.querySelector("textarea"));
    Object.assign(area, { spellcheck: false, wrap: "off", autocapitalize: "off", autocomplete: "off" });
    area.before(this.#highlights, this.#errors, this.#colours, this.#numbers);
    area.addEventListener("scroll", () => this.#follow());
    area.addEventListener("input", () => {
      this.#paint();
      onEdit();
    });
    for (const type of ["keyup", "click"]) {
      area.addEventListener(type, () => onCaret?.([area.selectionStart, area.selectionEnd]));
    }
  }

  /** Half a surrogate pair cannot be sent. What replaces it is as long, so places stay the same. */
  get text() {
    return this.#area.value.toWellFormed();
  }

  set text(text) {
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.#area.scrollTo(0, 0);
    this.#paint();
  }

  /** Underlines the places of the server's messages. */
  mark(messages) {
    const marks = messages.flatMap(({ severity, place, related }) => [
      { kind: severity, span: place.span },
      ...related.map((other) => ({ kind: "related", span: other.place.span })),
    ]);
    replace(this.#errors, marked(this.text, marks.filter(({ span }) => span).slice(0, 500)));
  }

  /** Shades the span `chosen`, and more lightly the span `read`. */
  highlight(chosen, read) {
    const hasRead = read && read[0] < read[1];
    const marks = [chosen && { kind: "chosen", span: chosen }, hasRead && { kind: "read", span: read }];
    replace(this.#highlights, marked(this.text, marks.filter(Boolean)));
  }

  /** Scrolls to `offset`, if its line is out of sight. */
  show(offset) {
    const area = this.#area;
    const top = (this.text.slice(0, offset).split("\n").length - 1) * LINE_HEIGHT;
    const isInSight = top >= area.scrollTop && top + 2 * LINE_HEIGHT <= area.scrollTop + area.clientHeight;
    if (!isInSight) area.scrollTop = top - area.clientHeight / 3;
  }

  showAtTop(line) {
    this.#area.scrollTop = (line - 1) * LINE_HEIGHT;
  }

  select([start, end]) {
    // A browser scrolls sideways to the caret when the focus comes, but not to a selection.
    this.#area.setSelectionRange(start, start);
    this.#area.focus();
    this.#area.setSelectionRange(start, end);
    this.show(start);
  }

  #paint() {
    const text = this.text;
    const isPlain = !this.#isGrammar || text.length > COLOURED_LENGTH;
    this.#frame.classList.toggle("plain", isPlain);
    replace(this.#colours, !isPlain && coloured(text));
    replace(this.#errors);
    replace(this.#highlights);
    this.#lineCount = text.split("\n").length;
    this.#follow();
  }

  /** Moves the layers with the textarea, and numbers the lines that can be in sight. */
  #follow() {
    const { scrollLeft, scrollTop } = this.#area;
    for (const layer of [this.#errors, this.#highlights, this.#colours]) {
      layer.style.translate = `${-scrollLeft}px ${-scrollTop}px`;
    }
    const hidden = Math.floor(scrollTop / LINE_HEIGHT);
    const length = Math.min(this.#lineCount - hidden, 200);
    this.#numbers.textContent = Array.from({ length }, (_, index) => hidden + index + 1).join("\n");
    this.#numbers.style.translate = `0 ${hidden * LINE_HEIGHT - scrollTop}px`;
    this.#numbers.style.minHeight = `calc(100% + ${LINE_HEIGHT}px)`;
  }
}
