import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { link, openSite, PHONE, settled } from "./site";

const site = await openSite();
after(() => site.close());
afterEach(() => assert.deepEqual(site.faults.splice(0), []));

test("arrows scroll a long line, and do not turn the page", async () => {
  const page = await site.visit("errata.html", PHONE);
  const block = await page.waitForSelector('.language-console[tabindex="0"]');
  await block.press("ArrowRight");
  await page.waitForFunction((it) => it.scrollLeft > 0, block);
  assert.match(page.url(), /errata/);
});

test("the copy button copies the command alone", async () => {
  const page = await site.visit("errata.html");
  const block = page.locator("pre:has(.language-console)").first();
  await block.hover();
  await block.locator(".clip-button").click();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(copied, /^semcheck adequacy [^\n]*\\\n +-e '[^\n]*'$/);
});

test("on a phone a picture opens to its full size, and inline code stays whole", async () => {
  const page = await site.visit("museum.html", PHONE);
  const picture = page.locator(".picture svg").first();
  await page.getByLabel("Full size").first().check();
  assert.equal(`${(await picture.boundingBox()).width}`, await picture.getAttribute("width"));
  await page.keyboard.press("ArrowRight");
  assert.ok(await picture.evaluate((it) => it.parentElement.scrollLeft > 0));
  await page.goto(`${site.address}values.html`);
  const broken = await page.$$eval("main :not(pre) > code", (all) =>
    all
      .filter((code) => code.textContent.length < 25 && code.getBoundingClientRect().height > 30)
      .map((code) => code.textContent),
  );
  assert.deepEqual(broken, []);
});

/** Each kind of text whose contrast is under 4.5 to 1, by the formula of WCAG 2. It runs in the page. */
const FAINT = `(() => {
  const paint = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const luminance = (layers) => {
    for (const colour of layers) { paint.fillStyle = colour; paint.fillRect(0, 0, 1, 1); }
    const [r, g, b] = Array.from(paint.getImageData(0, 0, 1, 1).data, (byte) => byte / 255)
      .map((it) => (it <= 0.04045 ? it / 12.92 : ((it + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const faint = new Set();
  for (const element of document.querySelectorAll("body *:not(svg *, script, style, option)")) {
    if (![...element.childNodes].some((it) => it.nodeType === 3 && it.data.trim())) continue;
    const behind = [];
    for (let it = element; it; it = it.parentElement) behind.unshift(getComputedStyle(it).backgroundColor);
    const { color } = getComputedStyle(element);
    const ratio = luminance([...behind, color]) / luminance(behind);
    const contrast = Math.max(ratio, 1 / ratio);
    if (contrast < 4.5) faint.add([element.tagName, element.className, color, contrast.toFixed(1)].join(" "));
  }
  return [...faint];
})()`;

test("text has enough contrast in every theme", async () => {
  const playground = link({ program: "// one\nrep(0) { (n) => n + 1 }", event: "1" });
  for (const path of ["device.html", "conformance.html", "museum.html", playground]) {
    const page = await site.visit(path);
    if (path === playground) await settled(page);
    for (const theme of ["light", "rust", "coal", "navy", "ayu"]) {
      await page.locator(`#mdbook-theme-${theme}`).dispatchEvent("click");
      await page.locator(`html.${theme}`).waitFor();
      // Chromium may go on listing a transition that has finished.
      await page.waitForFunction(() =>
        document.getAnimations().every((it) => it.playState === "finished"),
      );
      assert.deepEqual(await page.evaluate(FAINT), [], `${path}, ${theme}`);
    }
  }
});
