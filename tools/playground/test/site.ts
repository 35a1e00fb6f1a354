// The built book on a plain file server, and headless Chromium in front of it.

import { execFileSync, spawnSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, resolve } from "node:path";
import { chromium, type Page } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../../..");
export const SITE = join(ROOT, "book/site");
const SEMCHECK = resolve(ROOT, process.env.SEMCHECK ?? "target/debug/semcheck");

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

const DESK = { width: 1000, height: 700 };
export const PHONE = { width: 360, height: 700 };

export async function openSite() {
  const server = createServer(async (request, response) => {
    const path = join(SITE, new URL(request.url, "http://localhost").pathname);
    const body = await readFile(path).catch(() => undefined);
    const type = TYPES[extname(path)] ?? "text/plain";
    response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const executablePath =
    process.env.CHROMIUM ??
    execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  /** Uncaught errors, and requests to other hosts. */
  const faults: string[] = [];
  // One page serves every test, since a new one costs more than most tests do.
  const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (it) => it.url().startsWith(address) || faults.push(it.url()));
  return {
    address,
    faults,
    /** As a reader who has never been here. */
    async visit(path: string, viewport = DESK): Promise<Page> {
      await page.goto(`${address}playground/languages.txt`);
      await page.evaluate(() => localStorage.clear());
      await page.setViewportSize(viewport);
      await page.goto(address + path);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

export function link(state: Record<string, string>): string {
  return `playground.html#${new URLSearchParams(state)}`;
}

export function part(page: Page, name: string) {
  return page.locator(`[data-part="${name}"]`);
}

export async function settled(page: Page): Promise<void> {
  await page.waitForSelector('[data-part="event"][aria-busy="false"]', { state: "attached" });
}

/** As a click on a link within the page. It ends when every panel is filled. */
export async function show(page: Page, state: Record<string, string>): Promise<void> {
  await page.evaluate(
    (hash) =>
      new Promise((shown) => {
        const last = document.querySelector('[data-part="event"]');
        const watcher = new MutationObserver(() => {
          if (last.ariaBusy === "false") shown(watcher.disconnect());
        });
        addEventListener("hashchange", () => watcher.observe(last, { attributes: true }), {
          once: true,
        });
        location.hash = `${hash}&${Math.random()}`;
      }),
    new URLSearchParams(state).toString(),
  );
}

/** The values in the table, by event. */
export function values(page: Page): Promise<string[]> {
  return page.$$eval('[data-part="values"] td button', (cells: HTMLButtonElement[]) =>
    cells.sort((a, b) => Number(a.value) - Number(b.value)).map((cell) => cell.textContent),
  );
}

/** A line that the page shows, run by a shell with the native binary. */
export function shell(line: string) {
  const script = `semcheck() { "$SEMCHECK" "$@"; }; ${line}`;
  const env = { ...process.env, SEMCHECK };
  return spawnSync("sh", ["-c", script], { cwd: ROOT, env, encoding: "utf8", maxBuffer: 1 << 28 });
}
