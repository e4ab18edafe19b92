// The stepper's table, items and sets, each with the part that the current step uses marked.

import { classes, element, quiet, shorten } from "./dom.js";

const entries = (row, column) => row.cells[column] ?? [];

function cell(table, row, column, step) {
  const marks = {
    conflicting: entries(row, column).length > 1,
    current: row.name === step?.row && column === step.column,
    goto: row.name === step?.goto?.row && column === step.goto.column,
  };
  const text = entries(row, column).map((entry) => shorten(entry, 60)).join(table.is_top_down ? "\n" : "/");
  return element("td", { class: classes(marks) }, text);
}

const rowHeading = (table, row) => element("th", {}, table.is_top_down ? `${row.name} ->` : row.name);

function grid(table, step) {
  const { columns, token_columns: tokens } = table;
  const group = (title, colspan) => element("th", { colspan }, title);
  const heading = (name, column) => element("th", { class: classes({ current: column === step?.column }) }, name);
  const line = (row) => {
    const cells = columns.map((_, column) => cell(table, row, column, step));
    return element("tr", { class: classes({ current: row.name === step?.row }) }, rowHeading(table, row), cells);
  };
  const groups = element("tr", {}, group("", 1), group("ACTION", tokens), group("GOTO", columns.length - tokens));
  const headings = element("tr", {}, element("th"), columns.map(heading));
  const production = (text, index) => element("li", { class: classes({ current: index + 1 === step?.number }) }, text);
  return [
    element("table", {}, element("thead", {}, !table.is_top_down && groups, headings), element("tbody", {}, table.rows.map(line))),
    element("ol", {}, table.productions.map(production)),
  ];
}

/** The current row alone: each of its entries, with the symbols whose cells hold it. */
function rowAsList(table, step) {
  const row = table.rows.find(({ name }) => name === step?.row);
  const note = quiet("The table is too large to show whole.", row && " This is the step's own row.");
  if (!row) return note;
  const line = ([entry, columns]) => {
    const current = columns.includes(step.column);
    const name = (column) => [element(column === step.column ? "mark" : "span", {}, table.columns[column]), " "];
    const isGoto = columns[0] >= table.token_columns;
    return element("tr", {}, element("td", { class: classes({ current }) }, isGoto && "go to ", entry), element("td", {}, columns.map(name)));
  };
  const groups = Map.groupBy(Object.keys(row.cells).map(Number), (column) => row.cells[column].join(" / "));
  const title = table.is_top_down ? `${row.name} ->` : `State ${row.name}`;
  const headings = element("tr", {}, element("th", {}, title), element("th", {}, "on"));
  return [element("table", { class: "list" }, element("thead", {}, headings), element("tbody", {}, [...groups].map(line))), note];
}

/** `step` is absent if the method cannot parse with this table. */
export const tableView = (table, step) => (table.is_whole ? grid(table, step) : rowAsList(table, step));

export function itemsView(table, step) {
  const state = table.rows.find(({ name }) => name === step?.row);
  if (!state?.kernel) return null;
  return [
    element("h4", {}, `Items of state ${state.name}`),
    state.kernel.map((item) => element("p", {}, item)),
    state.closure.map((item) => quiet(item)),
    state.has_more_items && quiet("…"),
  ];
}

/** `token` is marked in the set named `deciding` of the step's rule. */
export function setsView(table, step, deciding, token) {
  const members = (row, set) => {
    const isMarked = (name) => row.rule === step?.rule && set === deciding && name === token;
    const names = row[set].map((name) => [isMarked(name) ? element("mark", {}, name) : name, " "]);
    return [names, set === "first" && row.nullable && "ε"];
  };
  const sets = ["first", "follow"];
  if (!table.has_all_sets) {
    const row = table.sets.find(({ rule }) => rule === step?.rule);
    const block = (set) => [element("h4", {}, `${set.toUpperCase()}(${row.rule})`), element("p", {}, members(row, set))];
    return row && sets.map(block);
  }
  const line = (row) => {
    const cells = sets.map((set) => element("td", {}, members(row, set)));
    return element("tr", { class: classes({ current: row.rule === step?.rule }) }, element("th", {}, row.rule), cells);
  };
  const headings = element("tr", {}, ["", "FIRST", "FOLLOW"].map((title) => element("th", {}, title)));
  return element("table", {}, element("thead", {}, headings), element("tbody", {}, table.sets.map(line)));
}
