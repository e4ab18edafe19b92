// What the server's steps mean: the stack and the tree before each, and a sentence that explains it.

import { code, counted, element, prose, shorten } from "./dom.js";
import { DRAWN_NODES } from "./drawing.js";

/** The symbols of a stack, and the tokens of the input, that a row shows. */
const SHOWN = 12;

const EMPTY = { label: "ε", kind: "empty", children: [] };

/**
 * Gives each step of a bottom-up parse the `top` of its stack. The stacks share their lower parts, so that going back
 * costs nothing. Each entry holds its symbol's tree.
 */
export function linkStacks({ steps, tokens, start }) {
  let top = { name: "$", state: start };
  for (const step of steps) {
    step.top = top;
    if (step.action === "shift") {
      const { name, text } = tokens[step.position];
      top = { name, state: step.target, below: top, tree: { label: text, kind: "terminal", children: [] }, size: 1 };
    } else if (step.action === "reduce") {
      const children = [];
      let size = 1;
      for (let count = 0; count < step.length; count++) {
        children.unshift(top.tree);
        size += top.size;
        top = top.below;
      }
      const tree = { label: step.rule, kind: "nonterminal", children: step.length > 0 ? children : [EMPTY] };
      top = { name: step.rule, state: step.target, below: top, tree, size };
    }
  }
}

const names = (symbols) => symbols.map(({ name }) => name).join(" ") || "ε";

const prediction = (step) => `${step.row} -> ${names(step.symbols)}`;

/** The top is on the right for a bottom-up parser, with each symbol's state, and on the left for a top-down one. */
export function stackColumn(step) {
  if (step.stack) {
    const shown = step.stack.slice(0, SHOWN).map(({ name }) => shorten(name, 24));
    return shown.join(" ") + (shown.at(-1) === "$" ? "" : " …");
  }
  const shown = [];
  let entry = step.top;
  for (; entry && shown.length < SHOWN; entry = entry.below) {
    shown.unshift([shorten(entry.name, 24), element("sub", {}, entry.state), shown.length > 0 && " "]);
  }
  return [entry && "… ", shown];
}

export function inputColumn({ position }, tokens) {
  const shown = tokens.slice(position, position + SHOWN).map(({ text }) => shorten(text, 12));
  return shown.join(" ") + (position + SHOWN < tokens.length ? " …" : "");
}

export function actionColumn(step) {
  switch (step.action) {
    case "shift": return `shift ${step.target}`;
    case "reduce": return shorten(`reduce ${step.production}`, 60);
    case "predict":
    case "undo": return shorten(`${step.action} ${prediction(step)}`, 60);
    case "match": return `match ${step.stack[0].name}`;
    default: return step.action;
  }
}

/** Which set has put the next token into the cell of a prediction. */
export function decidingSet(step, { table, tokens }) {
  if (step.action !== "predict") return null;
  const sets = table.sets.find(({ rule }) => rule === step.rule);
  return step.symbols.length > 0 && sets?.first.includes(tokens[step.position].name) ? "first" : "follow";
}

export function explain(step, run) {
  const token = run.tokens[step.position];
  const next = code(token.name ?? token.text);
  const choices = run.table.rows.find(({ name }) => name === step.row)?.cells[step.column]?.length;
  const fork = choices > 1 && " The cell has other actions too. This is the one that the result comes from.";
  switch (step.action) {
    case "shift":
      return ["State ", step.row, " shifts ", next, ": it pushes the token and goes to state ", step.target, ".", fork];
    case "reduce":
      return [
        "On ", next, ", state ", step.row, " reduces ", code(step.production), ": it pops ", counted(step.length, "symbol"),
        " and is back in state ", step.goto.row, ", whose GOTO for ", code(step.rule), " is ", step.target, ".", fork,
      ];
    case "predict": {
      const set = code(`${decidingSet(step, run).toUpperCase()}(${step.rule})`);
      const verb = choices > 1 ? "the cell has several choices. The parser tries " : "the table picks ";
      return [code(step.row), " is on top and ", next, " is in ", set, ", so ", verb, code(prediction(step)), "."];
    }
    case "undo":
      return [code(prediction(step)), " has led nowhere, so the parser goes back to where it chose that."];
    case "match":
      return [next, " is on top of the stack and next in the input, so both move on."];
    case "accept":
      return ["The whole input is read and nothing is left to parse, so the parser accepts."];
    default:
      return ["Error at ", prose(step.message)];
  }
}

/** The trees on a bottom-up stack, with the handle marked. */
function forest(step) {
  const roots = [];
  let size = 0;
  for (let entry = step.top; entry.below; entry = entry.below) {
    const isInHandle = roots.length < (step.length ?? 0);
    roots.unshift(isInHandle ? { ...entry.tree, kind: `${entry.tree.kind} chosen` } : entry.tree);
    size += entry.size;
    if (size > DRAWN_NODES) return [];
  }
  return roots;
}

/** The tree that the predictions before step `index` have made, with the symbol on top of the stack marked. */
function predictedTree({ steps, tokens }, index) {
  const sprout = ({ name, kind }) => ({ label: name, kind: `${kind} pending`, children: [] });
  const root = sprout(steps[0].stack[0]);
  const pending = [root];
  for (const step of steps.slice(0, index)) {
    const node = pending.pop();
    node.kind = node.kind.replace(" pending", "");
    if (step.action === "match") {
      node.label = tokens[step.position].text;
    } else {
      const children = step.symbols.map(sprout);
      node.children = children.length > 0 ? children : [EMPTY];
      pending.push(...children.toReversed());
    }
  }
  if (pending.length > 0) pending.at(-1).kind += " chosen";
  return [root];
}

/**
 * What is built before step `index`, or nothing if that is too large. A backtracking parser has no one tree, as it
 * reuses what abandoned choices have found.
 */
export function treesBefore(run, index) {
  if (!run.table.is_top_down) return forest(run.steps[index]);
  return run.backtracks || index > DRAWN_NODES ? [] : predictedTree(run, index);
}
