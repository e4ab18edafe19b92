// The stepper: its controls and its list of steps. The server sends a whole run, so moving in it asks for nothing.

import { asSentence, classes, element, find, replace, reveal } from "./dom.js";
import { draw } from "./drawing.js";
import { actionColumn, decidingSet, explain, inputColumn, linkStacks, stackColumn, treesBefore } from "./steps.js";
import { itemsView, setsView, tableView } from "./tables.js";

/** The steps that are listed before the current one, and after it. */
const CONTEXT = 40;

export class Stepper {
  #editor;
  #run = { steps: [] };
  #index = 0;

  constructor(editor, onMethod) {
    this.#editor = editor;
    const moves = {
      first: () => this.#goTo(0),
      back: () => this.#goTo(this.#index - 1),
      forward: () => this.#goTo(this.#index + 1),
      last: () => this.#goTo(Infinity),
    };
    for (const [id, move] of Object.entries(moves)) find(`#${id}`).addEventListener("click", move);
    const keys = { Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.forward, End: moves.last };
    document.addEventListener("keydown", (event) => {
      const hasOwnUse = event.target.matches("textarea, select, input") || event.altKey || event.metaKey;
      if (find("#stepper").hidden || hasOwnUse || !keys[event.key]) return;
      event.preventDefault();
      keys[event.key]();
    });
    find("#slider").addEventListener("input", ({ target }) => this.#goTo(target.valueAsNumber));
    find("#methods").addEventListener("change", () => {
      this.rewind();
      onMethod();
    });
    // After a click on a method the arrows should step, and not pick the next method.
    find("#methods").addEventListener("click", ({ detail }) => detail > 0 && find("#steps").focus());
  }

  get method() {
    return find("#methods :checked")?.value;
  }

  set method(name) {
    for (const input of document.querySelectorAll("#methods input")) input.checked = input.value === name;
  }

  rewind() {
    this.#index = 0;
  }

  show(answer) {
    this.#run = { steps: [], ...answer };
    if (answer.steps && !answer.table.is_top_down) linkStacks(answer);
    this.#goTo(this.#index);
  }

  #goTo(wanted) {
    const run = this.#run;
    const index = (this.#index = Math.max(0, Math.min(wanted, run.steps.length - 1)));
    const step = run.steps[index];
    const token = step && run.tokens[step.position];
    this.#showControls();
    find("#explanation").classList.toggle("bad", !step || step.action === "error");
    replace(find("#explanation"), step ? explain(step, run) : run.error && asSentence(run.error));
    this.#listSteps();

    const table = find("#table");
    replace(table, run.table && tableView(run.table, step));
    const target = table.querySelector("td.current") ?? table.querySelector(step ? "tr.current th" : ".conflicting");
    reveal(table, target, { top: 48, left: table.querySelector("tbody th")?.offsetWidth });

    const roots = step ? treesBefore(run, index) : [];
    replace(find("#forest"), roots.length > 0 && draw(roots, { growsUp: !run.table.is_top_down }));
    replace(find("#items"), run.table && itemsView(run.table, step));
    replace(find("#sets"), run.table && setsView(run.table, step, step && decidingSet(step, run), token?.name));

    this.#editor.highlight(token?.span, token && [0, token.span[0]]);
    if (token && !document.activeElement.matches("textarea")) this.#editor.show(token.span[0]);
  }

  #showControls() {
    const { steps, is_cut: isCut } = this.#run;
    const last = Math.max(0, steps.length - 1);
    find("#first").disabled = find("#back").disabled = this.#index === 0;
    find("#last").disabled = find("#forward").disabled = this.#index === last;
    Object.assign(find("#slider"), { max: last, value: this.#index, disabled: last === 0 });
    const total = isCut ? `the first ${steps.length}` : steps.length;
    find("#count").textContent = steps.length > 0 ? `${this.#index + 1} of ${total}` : "";
  }

  #listSteps() {
    const { steps, tokens, table } = this.#run;
    const list = find("#steps");
    if (steps.length === 0) return replace(list);
    const first = Math.max(0, this.#index - CONTEXT);
    const line = (step, offset) => {
      const index = first + offset;
      return element(
        "tr",
        { class: classes({ current: index === this.#index, later: index > this.#index }), onclick: () => this.#goTo(index) },
        element("td", { class: table.is_top_down ? "right" : "keep-end" }, element("bdo", { dir: "ltr" }, stackColumn(step))),
        element("td", { class: "right" }, inputColumn(step, tokens)),
        element("td", { title: actionColumn(step) }, actionColumn(step)),
      );
    };
    const heading = (title, right) => element("th", { class: classes({ right }) }, title);
    const headings = element("tr", {}, heading("Stack", table.is_top_down), heading("Input", true), heading("Action"));
    const lines = steps.slice(first, this.#index + CONTEXT + 1).map(line);
    replace(list, element("table", {}, element("thead", {}, headings), element("tbody", {}, lines)));
    reveal(list, list.querySelector(".current"), { top: 48 });
  }
}
