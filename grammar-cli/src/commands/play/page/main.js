// Connects the editors to the server, and its answers to the views. `answers/mod.rs` lists the questions.

import { asSentence, classes, code, counted, element, find, prose, quiet, replace } from "./dom.js";
import { Editor } from "./editor.js";
import { Stepper } from "./stepper.js";
import { TreeView } from "./tree.js";

/** The milliseconds without a key before the server is asked. */
const PAUSE = 120;
/** The milliseconds that a question about an old input may hold up the next. Giving up on it costs a new compilation. */
const PATIENCE = 1500;

const page = crypto.randomUUID();
const grammar = new Editor(find("#grammar .editor"), { isGrammar: true, onEdit: edited });
const input = new Editor(find("#input .editor"), { onEdit: edited, onCaret: followCaret });
const tree = new TreeView(input);
const stepper = new Stepper(input, refresh);
const entries = find("#entry select");

/** The starting points. Each keeps what has been typed into it, as its `edits`. */
let starts = [];
let start;
/** The latest request for an overview: the `start` and `source` that it is about, and the promise of its `answer`. */
let overview = {};
/** Settles when the server is done with the latest question about an input, or has had long enough. */
let serverIsFree = Promise.resolve();
/** Counts the changes, so that an answer can tell that it is out of date. */
let version = 0;
let timer;

async function ask(source, question) {
  try {
    const body = JSON.stringify({ page, source, is_file: start.is_file, question });
    const response = await fetch("/ask", { method: "POST", headers: { "Content-Type": "application/json" }, body });
    return await response.json();
  } catch {
    return { error: "the server does not answer; `grammar play` may have been stopped", isLost: true };
  }
}

function askAboutInput(source, kind) {
  const [number, entry] = JSON.parse(entries.value || '[0, ""]');
  const method = kind === "steps" ? stepper.method : undefined;
  const answer = ask(source, { kind, grammar: number, entry, method, input: input.text });
  serverIsFree = Promise.race([answer, new Promise((resolve) => setTimeout(resolve, PATIENCE))]);
  return answer;
}

function edited() {
  start.edits = { source: grammar.text, input: input.text };
  find("#reset").hidden = !isEdited(start);
  version++;
  document.body.ariaBusy = true;
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE);
}

function isEdited({ source, input, edits }) {
  return edits !== undefined && (edits.source !== source || edits.input !== input);
}

function followCaret(span) {
  if (!find("#results").hidden && document.body.ariaBusy !== "true") tree.followCaret(span);
}

/** Brings all that is in sight up to date, and gives up as soon as something changes again. */
async function refresh() {
  const own = ++version;
  const source = grammar.text;
  document.body.ariaBusy = true;
  if (overview.start !== start || overview.source !== source) {
    overview = { start, source, answer: ask(source, { kind: "overview" }) };
    serverIsFree = Promise.resolve();
  }
  const findings = await overview.answer;
  await serverIsFree;
  if (own !== version) return;
  showOverview(findings);

  const parsed = findings.error ? findings : await askAboutInput(source, "tree");
  if (own !== version) return;
  showParse(parsed);

  if (!find("#stepper").hidden) {
    const steps = findings.error ? findings : await askAboutInput(source, "steps");
    if (own !== version) return;
    stepper.show(steps);
  }
  document.body.ariaBusy = false;
}

function messageList(editor, marks, total) {
  const link = ({ words, span }) => element("button", { disabled: !span, onclick: () => editor.select(span) }, words);
  const paragraph = (text) => (text.includes("\n") ? element("pre", {}, text) : element("p", {}, prose(text)));
  const message = ({ severity, title, place, notes, help, related }) => element(
    "div",
    { class: `message ${severity}` },
    element("p", {}, link(place), prose(title)),
    related.slice(0, 20).map((other) => element("p", {}, link(other.place), prose(other.title))),
    notes.map(paragraph),
    help && paragraph(`help: ${help}`),
  );
  return [marks.map(message), total > marks.length && quiet(`And ${total - marks.length} more.`)];
}

/** The line under an editor: the first error, or else the first warning, or else `success`. */
function showVerdict(pane, editor, { marks = [], mark_count: count, error }, success) {
  const line = find(`${pane} .verdict`);
  const worst = marks.find(({ severity }) => severity === "error") ?? marks[0];
  line.className = `verdict ${worst?.severity ?? (error ? "quiet" : "ok")}`;
  line.disabled = !worst?.place.span;
  line.onclick = () => editor.select(worst.place.span);
  if (worst) replace(line, `${worst.place.words}: `, prose(worst.title), count > 1 && ` (and ${count - 1} more)`);
  else replace(line, error ? asSentence(error) : ["✓ ", success]);
}

/** The server builds this markup as it does the report's, with all of the user's text escaped. */
const drawings = (html) => html && Object.assign(element("div"), { innerHTML: html });

function classList({ classes: memberships }) {
  const card = ({ name, holds, detail }) => {
    return element("div", { class: classes({ holds }) }, element("b", {}, holds ? "✓ " : "✗ not ", name), prose(detail));
  };
  return element("div", { class: "classes" }, memberships.map(card));
}

/** Offers the entries of all the grammars in the source, and keeps the choice if it is still among them. */
function offerEntries(grammars) {
  const chosen = entries.value;
  const options = grammars.flatMap(({ entries: names, line }, number) => names.map((name) => {
    const label = grammars.length > 1 ? `${name} (line ${line})` : name;
    return new Option(label, JSON.stringify([number, name]));
  }));
  // Half-typed text has no grammar at all, and must not lose the choice.
  if (options.length === 0) return;
  replace(entries, options);
  if (options.some(({ value }) => value === chosen)) entries.value = chosen;
  find("#entry").hidden = options.length < 2;
}

function showOverview(findings) {
  const { marks = [], mark_count: count = 0, grammars = [], error } = findings;
  grammar.mark(marks);
  // An edit to the input leaves all this as it is, and where it is scrolled to.
  if (overview.shownEntry === entries.value) return;
  offerEntries(grammars);
  overview.shownEntry = entries.value;
  const chosen = grammars[JSON.parse(entries.value || "[0]")[0]];
  if (!stepper.method && chosen) {
    stepper.method = chosen.backend === "descent" ? "ll1" : (chosen.backend ?? "lr1");
    if (start.is_file) grammar.showAtTop(chosen.line);
  }
  find("#size").textContent = chosen?.size ?? "";
  showVerdict("#grammar", grammar, findings, ["No errors. The back end is ", code(chosen?.backend), "."]);

  const undrawn = marks.filter((mark) => mark.code !== "conflict" || !chosen?.conflicts_html);
  replace(
    find("#findings"),
    error && element("p", { class: "bad" }, asSentence(error)),
    messageList(grammar, undrawn, count - marks.length + undrawn.length),
    drawings(chosen?.conflicts_html || null),
    drawings(chosen?.forks_html || null),
    chosen?.has_parser && !chosen.conflicts_html && !chosen.forks_html && quiet("The grammar has no conflicts."),
    chosen && classList(chosen),
  );
  // A server that was away may be back by the next edit.
  if (findings.isLost) overview = {};
}

function showParse(parsed) {
  const { marks = [], mark_count: count = 0, nodes = [], is_cut: isCut } = parsed;
  const tokens = nodes.filter(({ kind }) => kind === "terminal").length;
  input.mark(marks);
  input.highlight();
  showVerdict("#input", input, parsed, isCut ? "The input parses." : `The input parses, as ${counted(tokens, "token")}.`);
  replace(find("#input-errors"), messageList(input, marks, count));
  tree.show(parsed);
}

function open(chosen) {
  start = chosen;
  const { source, input: text } = start.edits ?? start;
  grammar.text = source;
  input.text = text;
  find("#reset").hidden = !isEdited(start);
  replace(entries);
  find("#entry").hidden = true;
  stepper.method = undefined;
  stepper.rewind();
  overview = {};
  refresh();
}

async function load() {
  const answer = await (await fetch("/starts")).json();
  starts = answer.starts;
  const groups = Map.groupBy(starts, ({ group }) => group);
  const option = (choice) => new Option(choice.title, starts.indexOf(choice));
  replace(find("#starts"), [...groups].map(([label, choices]) => element("optgroup", { label }, choices.map(option))));
  if (answer.error) {
    replace(find("#notice"), asSentence(answer.error));
    find("#notice").className = "bad";
  }
  open(starts[0]);
}

find("#starts").addEventListener("change", ({ target }) => open(starts[target.value]));
find("#reset").addEventListener("click", () => {
  delete start.edits;
  open(start);
});
entries.addEventListener("change", refresh);
const tabs = document.querySelectorAll("[role=tab]");
for (const clicked of tabs) {
  clicked.addEventListener("click", () => {
    for (const tab of tabs) {
      tab.ariaSelected = tab === clicked;
      find(`#${tab.getAttribute("aria-controls")}`).hidden = tab !== clicked;
    }
    refresh();
  });
}
const splitter = find("#splitter");
splitter.addEventListener("pointerdown", ({ pointerId }) => splitter.setPointerCapture(pointerId));
splitter.addEventListener("pointermove", ({ pointerId, clientY }) => {
  if (!splitter.hasPointerCapture(pointerId)) return;
  const height = clientY - find("#editors").offsetTop - splitter.offsetHeight / 2 - 8;
  document.body.style.setProperty("--editors", `clamp(90px, ${height}px, 80%)`);
});
// Nothing is saved, so the browser should ask before it drops an edited grammar.
addEventListener("beforeunload", (event) => {
  if (starts.some(({ source, edits }) => edits && edits.source !== source)) event.preventDefault();
});
load();
