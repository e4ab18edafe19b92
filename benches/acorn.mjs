#!/usr/bin/env node
// Compares examples/javascript with acorn, and exits with 1 if it misses a target.
//
// usage: acorn.mjs EXAMPLE NODE_MODULES test262
//        acorn.mjs EXAMPLE NODE_MODULES packages FOLDER...
//
// EXAMPLE is the built example. NODE_MODULES holds the packages `acorn` and `test262-parser-tests`.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";

const [example, nodeModules, mode, ...folders] = process.argv.slice(2);
if (!["test262", "packages"].includes(mode)) {
  console.error("usage: acorn.mjs EXAMPLE NODE_MODULES (test262 | packages FOLDER...)");
  process.exit(2);
}
const acorn = createRequire(import.meta.url)(path.resolve(nodeModules, "acorn"));

function filesIn(folder) {
  const files = fs.readdirSync(folder, { recursive: true }).map((name) => path.resolve(folder, name));
  return files.filter((file) => /\.[cm]?js$/.test(file) && fs.statSync(file).isFile()).sort();
}

/** Acorn's count of top-level statements, or undefined if it refuses the file. */
function acornCount(file) {
  const sourceType = /\.(mjs|module\.js)$/.test(file) ? "module" : "script";
  try {
    return acorn.parse(fs.readFileSync(file, "utf8"), { ecmaVersion: 2023, sourceType }).body.length;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
}

/** What the example prints for each file that it accepts. */
function run(flags, files) {
  const printed = new Map();
  for (let start = 0; start < files.length; start += 500) {
    const options = { encoding: "utf8", maxBuffer: 1 << 30, stdio: ["ignore", "pipe", "ignore"] };
    const result = spawnSync(example, [...flags, ...files.slice(start, start + 500)], options);
    if (![0, 1].includes(result.status)) throw new Error(`the example failed: ${result.error ?? result.status}`);
    for (const [, file, text] of result.stdout.matchAll(/^(\/.*?js): ([^\n]*)/gm)) printed.set(file, text);
  }
  return printed;
}

/** Prints how many of `files` pass `test`, and those that do not. Returns the share that passes. */
function report(title, files, test) {
  const failed = files.filter((file) => !test(file));
  console.log(`${title}: ${files.length - failed.length} of ${files.length}`);
  failed.forEach((file) => console.log(`  ${file}`));
  return 1 - failed.length / files.length;
}

function agreesWithAcorn(title, files) {
  const printed = run([], files);
  const count = (file) => (printed.has(file) ? Number(printed.get(file).match(/\d+/)) : undefined);
  console.log(`${title}: ${printed.size} accepted`);
  return report(`${title}: acorn's verdict and count`, files, (file) => count(file) === acornCount(file)) === 1;
}

const KEYWORDS = new Set(Object.keys(acorn.keywordTypes).filter((word) => word !== "null"));

/** The twins differ in their names and in how they spell literals, so these all count as one token. */
function tokenClass(quoted) {
  const isOperand = /^"([\w$#'\\\u0080-\uffff]|\.\d)/.test(quoted) && !KEYWORDS.has(quoted.slice(1, -1));
  return isOperand ? "operand" : quoted;
}

/** How a tree nests its tokens, without parentheses, semicolons, trailing commas, and nodes that have one child. */
function shape(sexp) {
  const open = [[]];
  for (const [part] of sexp.matchAll(/\([^\s()]+|\)|"(?:[^"\\]|\\.)*"/gs)) {
    if (part[0] === "(") {
      open.push([]);
    } else if (part === ")") {
      const isTrailingComma = (child, at, all) => child === '","' && [undefined, '"]"', '"}"'].includes(all[at + 1]);
      const children = open.pop().filter((...child) => !isTrailingComma(...child));
      if (children.length > 0) open.at(-1).push(children.length === 1 ? children[0] : children);
    } else if (!['"("', '")"', '";"', '""'].includes(part)) {
      open.at(-1).push(tokenClass(part));
    }
  }
  return JSON.stringify(open[0]);
}

function test262() {
  const folder = (name) => filesIn(path.join(nodeModules, "test262-parser-tests", name));
  const pass = folder("pass");
  const trees = run(["--tree"], [...pass, ...folder("pass-explicit")]);
  const hasTreeOfTwin = (file) => {
    const [own, twin] = [file, file.replace("/pass/", "/pass-explicit/")].map((name) => trees.get(name));
    return own && twin && shape(own) === shape(twin);
  };
  // `import {} from "a"` has the twin `import "a"`, which no concrete tree can equal.
  const comparable = pass.filter((file) => !/^import (\w+, )?\{\} from/.test(fs.readFileSync(file, "utf8")));
  const fail = folder("fail").filter((file) => acornCount(file) === undefined);
  const accepted = run([], fail);
  const parsed = report("pass: accepted", pass, (file) => trees.has(file));
  const alike = report("pass, less empty import lists: the tree of its twin", comparable, hasTreeOfTwin);
  const refused = report("fail, less what acorn accepts: refused", fail, (file) => !accepted.has(file));
  return parsed === 1 && alike === 1 && refused >= 0.95;
}

/** Tries each file both as a script and as a module, whatever its name says. */
function packages() {
  const files = folders.flatMap(filesIn);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "acorn-"));
  const linked = (extension) =>
    files.map((file, index) => {
      const link = path.join(scratch, `${index}-${path.parse(file).name.replaceAll(".", "-")}.${extension}`);
      fs.symlinkSync(file, link);
      return link;
    });
  console.log(`${files.length} files, ${files.reduce((sum, file) => sum + fs.statSync(file).size, 0)} bytes`);
  const scriptsAgree = agreesWithAcorn("as scripts", linked("js"));
  const agrees = agreesWithAcorn("as modules", linked("mjs")) && scriptsAgree;
  // After a difference, the links stay for a closer look.
  if (agrees) fs.rmSync(scratch, { recursive: true });
  return agrees;
}

process.exit((mode === "test262" ? test262() : packages()) ? 0 : 1);
