import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { BLANK } from "../src/state";
import { link, openSite, PHONE, part, settled, shell, show, values } from "./site";

const site = await openSite();
after(() => site.close());
afterEach(() => assert.deepEqual(site.faults.splice(0), []));

const COUNTER = { program: "rep(0) { (n) => n + 1 }", on: "line:2", rounds: "3" };
const COUNTS = ["1", "1", "2", "2", "3", "3"];

async function open(state: Record<string, string>, viewport?: typeof PHONE): Promise<Page> {
  const page = await site.visit(link(state), viewport);
  await settled(page);
  return page;
}

async function type(page: Page, program: string): Promise<void> {
  await page.getByRole("textbox", { name: "Program", exact: true }).focus();
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(program);
}

async function search(page: Page, name: string): Promise<string> {
  await part(page, `run-${name}`).click();
  await part(page, "found").locator(".command").first().waitFor();
  return part(page, "found").innerText();
}

test("an edit reruns, survives a reload, and is held by a link", async () => {
  const page = await open({ ...COUNTER, program: "0" });
  await type(page, "sns-num() * 2");
  await page.getByLabel("Sensors").fill("sns-num=uid() + 1");
  const expected = ["2", "4", "2", "4", "2", "4"];
  for (const come of [() => {}, () => page.reload(), () => page.goto(page.url().split("#")[0])]) {
    await come();
    await settled(page);
    assert.deepEqual(await values(page), expected);
  }
  const line = await part(page, "values").locator("kbd").innerText();
  assert.deepEqual(JSON.parse(shell(`${line} --format json`).stdout).values, expected);
  await part(page, "link").click();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const elsewhere = await site.visit(copied.replace(site.address, ""));
  await settled(elsewhere);
  assert.deepEqual(await values(elsewhere), expected);
});

test("Undo brings back what an example replaced, with its language and network", async () => {
  const page = await open(COUNTER);
  await part(page, "examples").selectOption("corpus/xc/std/distance-to.xc");
  await page.getByRole("textbox", { name: "Program", exact: true }).press("Control+z");
  await settled(page);
  assert.deepEqual(await values(page), COUNTS);
});

test("a long run shows its end, and a variant says where it is not followed", async () => {
  const page = await open({ ...COUNTER, on: "line:1", rounds: "100", flags: "--as yaair" });
  assert.deepEqual((await values(page)).slice(28, 32), ["29", "30", "71", "72"]);
  assert.match(await part(page, "picture").innerText(), /what the calculus gives/);
});

test("an error is marked in place, in either kind of syntax", async () => {
  const page = await open({ program: '// 𝒟\npair("𝒟", missing)' });
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), "missing");
  await show(page, { language: "proto", program: "(rep x 0 (+ missing 1))" });
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), "missing");
  assert.equal(await page.locator(".tok-keyword").innerText(), "rep");
});

test("the keyboard alone chooses an event and a time", async () => {
  const program = "if (uid() < 1) { 0 } else { sum-hood(nbr{1}) }";
  const page = await open({ program, on: "line:3", rounds: "2" });
  assert.match(await part(page, "type").innerText(), /^num\n/);
  await page.getByRole("textbox", { name: "Program", exact: true }).focus();
  for (let tabs = 0; (await page.locator("td button:focus").count()) === 0; tabs++) {
    assert.ok(tabs < 20);
    await page.keyboard.press("Tab");
  }
  for (const key of ["ArrowDown", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await settled(page);
  const explained = await part(page, "event").innerText();
  assert.match(explained, /Event 4 is round 2 of device 1.*\[E-NBR\]/s);
  assert.match(explained, /aligned with event 2 of device 2.*parts from event 3 of device 0/s);
  const tips = () => part(page, "picture").locator("svg title").allTextContents();
  assert.deepEqual(await tips(), ["device 0: 0", "device 1: 2", "device 2: 2"]);
  await part(page, "slider").press("ArrowLeft");
  await settled(page);
  assert.deepEqual(await tips(), ["device 0: 0", "device 1: 1", "device 2: 2"]);
});

test("adequacy and equiv pass, or draw a counterexample", async () => {
  const page = await open({ ...COUNTER, other: COUNTER.program, equivFlags: "--cases 20" });
  assert.match(await search(page, "adequacy"), /No disagreement/);
  assert.match(await search(page, "equiv"), /No difference/);
  await show(page, { program: "sum-hood(nbr{1})", other: "1" });
  assert.match(await search(page, "equiv"), /The programs differ/);
  assert.equal(await part(page, "found").locator("svg").count(), 2);
  const command = "semcheck adequacy corpus/errata/1-moved-closure.hfc --as-published";
  await show(page, { command });
  assert.match(await search(page, "adequacy"), /error\[disagreement\]/);
  assert.equal(await part(page, "found").locator("svg").count(), 1);
});

test("check passes, or draws a counterexample, as its command line does", async () => {
  const page = await open({ ...COUNTER, always: "value > 0", checkFlags: "--cases 20" });
  assert.match(await search(page, "check"), /No counterexample/);
  await page.locator("[name=always]").fill("value < 3");
  assert.match(await search(page, "check"), /value +is +3\n.*A counterexample/s);
  assert.equal(await part(page, "found").locator("svg").count(), 1);
  await page.locator("[name=always]").fill("");
  await page.getByLabel("It settles").check();
  await page.getByLabel("Assuming").fill("uid() < 9");
  await page.locator("[name=from]").selectOption("cold");
  await page.getByRole("textbox", { name: "Program", exact: true }).fill("rep(0){(n) => 1 - n}");
  await search(page, "check");
  const line = await part(page, "found").locator("kbd").innerText();
  assert.match(line, / --settles --assume 'uid\(\) < 9' --from cold /);
  const native = shell(`cd "$(mktemp -d)"; ${line}; rm -r "$PWD"`).stdout;
  assert.match(native, /A counterexample/);
  assert.equal(await part(page, "found").locator(".printed").textContent(), native.trimEnd());
});

test("a link to a search runs it, with the claims of the file", async () => {
  const page = await open({ command: "semcheck check corpus/blocks/leader-polite.hfc" });
  await part(page, "found").locator(".verdict").getByText("A counterexample").waitFor();
  await show(page, { command: "semcheck equiv -e 'rep(0) { (n) => n }' --as protelis --cases 9" });
  await part(page, "found").locator(".verdict").getByText("No difference").waitFor();
  await show(page, { command: "semcheck stabilises -e 'rep(sns-bool()) { (first) => first }'" });
  await part(page, "found").locator(".verdict").getByText("Does not stabilise").waitFor();
});

test("XC is highlighted, explained, and compared with HFC", async () => {
  const program = "exchange(0, (n) => retsend self(n) + 1)";
  const other = { other: COUNTER.program, otherLanguage: "hfc", equivFlags: "--cases 20" };
  const page = await open({ ...COUNTER, language: "xc", program, event: "3", ...other });
  assert.deepEqual(await values(page), COUNTS);
  const keywords = await page.locator(".tok-keyword").allInnerTexts();
  assert.deepEqual(keywords, ["exchange", "retsend", "rep"]);
  assert.match(await part(page, "event").innerText(), /A-XC.*aligned with event 2 of device 0/s);
  const line = await part(page, "values").locator("kbd").innerText();
  assert.deepEqual(JSON.parse(shell(`${line} --format json`).stdout).values, COUNTS);
  assert.match(await search(page, "equiv"), /No difference/);
});

test("what is too much gets a named limit, and the page lives on", async () => {
  const endless = "def f(x) { 1 + f(x) } f(0)";
  const page = await open(COUNTER);
  const cases: [Record<string, string>, RegExp][] = [
    ...["fast", "device", "network", "denotational", "literal"].map(
      (engine): [Record<string, string>, RegExp] => [
        { program: endless, flags: `--engine ${engine}` },
        /limit-depth\]: more than \d+/,
      ],
    ),
    [{ language: "fc", program: "(def f (x) (+ 1 (f x))) (f 0)" }, /limit-depth\]: more than \d+/],
    ...["fast", "device", "denotational"].map((engine): [Record<string, string>, RegExp] => [
      { language: "xc", program: endless, flags: `--engine ${engine}` },
      /limit-depth\]: more than \d+/,
    ]),
    [{ program: endless, flags: "--max-depth 1000000 --engine device" }, /limit-depth/],
    [{ program: `${"(".repeat(5000)}1${")".repeat(5000)}` }, /limit-nesting/],
    [{ program: "1", on: "grid:30000x30000" }, /limit-events/],
    [{ program: "nbr{1}", on: "complete:500", flags: "--max-memory 8" }, /limit-memory/],
  ];
  for (const [state, expected] of cases) {
    await show(page, state);
    const errors = await page.locator("#workbench .errors").allInnerTexts();
    assert.match(errors.join(), expected, JSON.stringify(state).slice(0, 200));
  }
  await show(page, COUNTER);
  assert.deepEqual(await values(page), COUNTS);
});

test("a search shows its progress, and stops", async () => {
  const page = await open({ ...COUNTER, other: COUNTER.program, equivFlags: "--cases 999999999" });
  await part(page, "run-equiv").click();
  await page.getByText(/^\d+ of 999999999 cases$/).waitFor();
  await part(page, "stop").click();
  assert.equal(await part(page, "found").innerText(), "Stopped.");
  assert.match(await search(page, "adequacy"), /No disagreement/);
  await part(page, "run-equiv").press("Enter");
  await page.keyboard.press("Escape");
  assert.equal(await part(page, "found").innerText(), "Stopped.");
});

test("text from a link stays text", async () => {
  const markup = "</text></svg><img src=x onerror=alert(1)><b class='planted'>";
  const page = await open({ program: `"${markup}"`, event: "0", other: '""' });
  await search(page, "equiv");
  assert.ok((await part(page, "event").innerText()).includes("<img src=x"));
  assert.equal(await page.locator("#workbench :is(img[src=x], .planted, parsererror)").count(), 0);
  for (const key of [...Object.keys(BLANK), "book", "command"]) {
    await show(page, { ...COUNTER, [key]: markup });
    assert.equal(await page.locator("#workbench :is(img[src=x], .planted)").count(), 0, key);
  }
});

test("the book's examples open in it, and only then is it fetched", async () => {
  const page = await site.visit("tutorial.html");
  const fetched = () => performance.getEntriesByType("resource").map(({ name }) => name);
  assert.doesNotMatch((await page.evaluate(fetched)).join(), /playground\//);
  await page.locator(".open-example a").first().click();
  await settled(page);
  assert.deepEqual(await values(page), [...COUNTS, "4", "4"]);
});

test("an example gets what the book leaves out: readings, a main expression, an event", async () => {
  const page = await open({ program: "mux(sns-source(), 7, 8)", on: "line:2", rounds: "1" });
  await page.getByRole("button", { name: "Use sns-source=uid() = 0" }).click();
  await settled(page);
  assert.deepEqual(await values(page), ["7", "8"]);
  await show(page, { command: "semcheck explain -e 'mux(sns-a(), 7, 8)' --on line:2 --device 0" });
  assert.match(await part(page, "event").innerText(), /^Event 8 is round 5 of device 0.*⇓ 7/s);
  await show(page, { command: "semcheck explain --type --system refined -e 'nbr{1}'" });
  assert.match(await part(page, "type").innerText(), /^field\(num\).*M-NBR/s);
  await show(page, { program: "def hops-to(source) { 42 }", book: "library" });
  assert.deepEqual(new Set(await values(page)), new Set(["42"]));
});

test("a command goes on to the end of its quotes", async () => {
  const page = await site.visit("explain.html");
  await page.locator("pre:has-text('filtered,signal') + .open-example a").click();
  await settled(page);
  // The signal starts at 10, and the filter at a fifth of it.
  assert.equal((await values(page))[0], "Pair(2, 10)");
});

test("it fits a phone", async () => {
  const page = await open({ ...COUNTER, event: "3" }, PHONE);
  const overhang = (box: Element) => box.scrollWidth - box.clientWidth;
  assert.equal(await page.locator("main").evaluate(overhang), 0);
});
