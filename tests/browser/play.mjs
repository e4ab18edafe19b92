// Uses `grammar play` in Chromium. `tests/README.md` says how to run it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { chromium } from "playwright-core";

const { GRAMMAR, CHROMIUM, SCREENSHOTS, PATH } = process.env;
const program = GRAMMAR ?? join(import.meta.dirname, "../../target/debug/grammar");
const executablePath = CHROMIUM ?? PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);

let server;
let address;
let browser;
let page;
/** Errors in the page's script, and requests to any other place than the server. */
let faults;

before(async () => {
  server = spawn(program, ["play"], { stdio: ["ignore", "pipe", "inherit"] });
  address = String(await once(server.stdout, "data")).match(/http:\S+/)[0];
  // Without the first three the browser would make requests of its own.
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  browser = await chromium.launch({ executablePath, args: [...args, "--disable-gpu", "--no-first-run"] });
});

after(async () => {
  await browser?.close();
  server.kill();
});

beforeEach(async () => {
  faults = [];
  page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  await page.goto(address);
  await settled();
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(faults, []);
});

const settled = () => page.waitForSelector("body[aria-busy=false]");
const text = async (selector) => (await page.textContent(selector)).trim();
const texts = (selector) => page.locator(selector).allTextContents();
const screenshot = (name) => SCREENSHOTS && page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });

async function type(pane, content) {
  await page.fill(`#${pane} textarea`, content);
  await settled();
}

async function click(selector) {
  await page.click(selector);
  await settled();
}

async function startFrom(label) {
  await page.selectOption("#starts", { label });
  await settled();
}

test("the tree is linked to the text both ways", async () => {
  await page.hover("#tree g:has(text:text-is('T')) >> nth=-1");
  assert.equal(await text("#input .chosen"), "id * id");
  await screenshot("tree");
  await page.focus("#input textarea");
  await page.keyboard.press("Home");
  for (let count = 0; count < 3; count++) await page.keyboard.press("ArrowRight");
  assert.equal(await text("#tree .chosen text"), "+");
});

test("a conflict is drawn, and goes when it is mended", async () => {
  await startFrom("An ambiguous grammar");
  assert.equal(await page.locator(".conflict .derivation").count(), 2);
  assert.match(await text("#grammar .verdict"), /shift\/reduce conflict/);
  await screenshot("conflict");
  await type("grammar", (await page.inputValue("#grammar textarea")).replaceAll("// left", "left"));
  assert.equal(await page.locator(".conflict").count(), 0);
  assert.match(await text("#input .verdict"), /parses, as 5 tokens/);
});

test("errors are marked in place, after wide characters too", async () => {
  await type("grammar", '// 😀 é\ns -> "😀" nothing;');
  assert.deepEqual(await texts("#grammar .errors .error"), ["nothing"]);
  await type("grammar", 's -> "😀"* "é" "x";');
  await type("input", "😀😀 é x x");
  assert.equal(await text("#input .errors"), "😀😀 é x x");
  assert.deepEqual(await texts("#input .errors .error"), ["x"]);
  await screenshot("errors");
});

test("the stepper goes forwards and back, top-down", async () => {
  await click("#stepper-tab");
  assert.deepEqual(await texts("#steps .current td"), ["E $", "id + id * id $", "predict E -> T E'"]);
  for (let count = 0; count < 5; count++) await page.keyboard.press("ArrowRight");
  await page.click("#back");
  assert.deepEqual(await texts("#steps .current td"), ["T' E' $", "+ id * id $", "predict T' -> ε"]);
  assert.equal(await text("#table td.current"), "ε");
  assert.equal(await text("#sets .current td:last-child mark"), '"+"');
  assert.equal(await text("#input .chosen"), "+");
  await screenshot("top-down");
  await page.click("#last");
  assert.equal(await text("#steps .current td:last-child"), "accept");
});

test("the stepper shows the cells of ACTION and GOTO, bottom-up", async () => {
  await click("#stepper-tab");
  await click("input[value=lalr]");
  await page.dragAndDrop("#splitter", "#input .editor", { targetPosition: { x: 300, y: 192 } });
  await page.click("#steps tr:has-text('reduce T -> T')");
  assert.equal(await text("#table td.current"), "r3");
  assert.equal(await text("#table li.current"), 'T -> T "*" F');
  assert.equal(await page.locator("#forest .chosen").count(), 3);
  const target = await text("#table td.goto");
  await screenshot("bottom-up");
  await page.click("#forward");
  assert.equal(await text("#steps .current sub >> nth=-1"), target);
});

test("a method that fails shows the cells at fault", async () => {
  await startFrom("LR(1), but not LALR(1)");
  await click("#stepper-tab");
  await click("input[value=lalr]");
  assert.match(await text("#explanation"), /2 reduce\/reduce conflicts/);
  assert.equal(await page.locator("#table .conflicting").count(), 2);
  await screenshot("not-lalr");
});

test("each starting point can be stepped through", async () => {
  for (const label of await texts("#starts option")) {
    await page.click("#results-tab");
    await startFrom(label);
    await screenshot(`start ${label}`);
    if (/ambiguous|dangling/.test(label)) continue;
    assert.match(await text("#input .verdict"), label === "C" ? /needs Rust code/ : /parses/, label);
    await click("#stepper-tab");
    for (let count = 0; count < 3; count++) await page.click("#forward");
    await screenshot(`steps ${label}`);
    await page.click("#last");
    assert.match(await text("#explanation"), /accepts/, label);
  }
});

test("what the user types stays text", async () => {
  const tag = "<img src=x>";
  await type("grammar", `s -> s "${tag}" s | "<b>";`);
  assert.ok((await text("#findings")).includes(tag));
  assert.equal(await page.locator("img").count(), 0);
  await type("grammar", `s -> "${tag}"+;`);
  await type("input", `${tag}${tag}<img`);
  await click("#stepper-tab");
  assert.ok((await text("#steps")).includes(tag));
  assert.equal(await page.locator("img").count(), 0);
});

test("an edit takes over from a parse that would take long", async () => {
  await type("grammar", '#![parser(backtrack)] #![allow(ambiguity)] e -> e e | "a";');
  const asked = page.waitForRequest((request) => request.postData()?.includes("aaaa"));
  await page.fill("#input textarea", "a".repeat(2000));
  await asked;
  await type("input", "a");
  assert.match(await text("#input .verdict"), /parses, as 1 token/);
});

test("a large tree is an outline of the rows in sight", async () => {
  await type("input", `${"id + ".repeat(20_000)}id`);
  assert.match(await text("#tree-note"), /the first 50,000 nodes/);
  assert.ok((await page.locator(".outline div").count()) < 100);
  await type("input", "id ".repeat(400_000));
  assert.match(await text("#input .verdict"), /at most 1 MiB/);
});
