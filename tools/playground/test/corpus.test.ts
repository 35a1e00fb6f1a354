import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { isScenario, ofExample } from "../src/state";
import { openSite, SITE, settled, shell, show } from "./site";

const site = await openSite();
after(() => site.close());

test("every program of the corpus gives the command line's values and errors", async () => {
  const corpus = JSON.parse(readFileSync(`${SITE}/playground/corpus.json`, "utf8"));
  const programs = Object.keys(corpus).filter((path) => !isScenario(path));
  assert.ok(programs.length > 200);
  const page = await site.visit("playground.html");
  await settled(page);
  // Painting would take longer than running.
  await page.addStyleTag({ content: "body { display: none }" });
  let compared = 0;
  for (const path of programs) {
    await show(page, ofExample(path, corpus));
    const shown = await page.evaluate(() => ({
      line: document.querySelector('[data-part="values"] kbd').textContent,
      text: document.querySelector("#workbench").textContent,
      cells: Array.from(
        document.querySelectorAll("td button"),
        (cell: HTMLButtonElement) => [Number(cell.value), cell.textContent] as const,
      ),
    }));
    assert.equal(shown.line, `semcheck run ${path}`);
    const { values = [], error } = JSON.parse(shell(`${shown.line} --format json`).stdout);
    assert.equal(/error\[([\w-]+)\]/.exec(shown.text)?.[1], error?.code, path);
    const cells = shown.cells.filter(([event]) => event !== error?.event);
    if (!shown.text.includes("The table shows")) assert.equal(cells.length, values.length, path);
    for (const [event, text] of cells) {
      const isCut = text.endsWith("…") && values[event].startsWith(text.slice(0, -1));
      assert.ok(isCut || text === values[event], `${path}, event ${event}: ${text}`);
    }
    compared += cells.length;
  }
  assert.ok(compared > 1000);
  assert.deepEqual(site.faults, []);
});
