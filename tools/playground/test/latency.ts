// Prints how long the playground takes from a keystroke to the frame after every panel is filled.

import { FIRST } from "../src/state";
import { link, openSite, settled } from "./site";

const EDITS = 41;

const site = await openSite();
const page = await site.visit(link(FIRST));
await settled(page);
await page.getByRole("textbox", { name: "Program", exact: true }).press("Control+End");
await page.evaluate(`
  const last = document.querySelector('[data-part="event"]');
  let pressedAt;
  addEventListener("keydown", (press) => { pressedAt = press.timeStamp; }, { capture: true });
  window.times = [];
  new MutationObserver(() => {
    if (last.ariaBusy !== "false") return;
    requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - pressedAt)));
  }).observe(last, { attributeFilter: ["aria-busy"] });
`);
for (let edit = 1; edit <= EDITS; edit++) {
  await page.keyboard.press("Space");
  await page.waitForTimeout(300);
  await page.waitForFunction(`times.length === ${edit}`);
}
const times = (await page.evaluate<number[]>("times")).map(Math.round).sort((a, b) => a - b);
console.log(`${EDITS} edits: median ${times[(EDITS - 1) / 2]} ms, slowest ${times.at(-1)} ms`);
await site.close();
