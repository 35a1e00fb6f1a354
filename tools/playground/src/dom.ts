// The pieces that panels are made of. Text from a program or a link only ever becomes a text node.

import type { Command } from "./commands";
import type { Result } from "./module";
import { join } from "./shell";

/** More than this would freeze the page while it is laid out. */
const MOST_CHARACTERS = 60_000;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function part<T extends HTMLElement = HTMLElement>(name: string): T {
  const element = document.querySelector<T>(`#workbench [data-part="${name}"]`);
  if (!element) throw new Error(`the page has no part "${name}"`);
  return element;
}

export function cut(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

export function block(text: string, kind = ""): Node[] {
  const shown = cut(text.trimEnd(), MOST_CHARACTERS);
  return shown ? [make("div", { className: `printed ${kind}`, tabIndex: 0 }, shown)] : [];
}

export function printed({ output, errors }: Result): Node[] {
  return [...block(errors, "errors"), ...block(output)];
}

/** With the markup of the book's own pictures. */
export function picture(svg: string): Node {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const enlarge = make("input", { type: "checkbox" });
  return make(
    "figure",
    { className: "picture" },
    make("div", { className: "frame" }, drawing),
    make("label", { className: "enlarge" }, enlarge, " Full size"),
  );
}

export async function copy(text: string, button: HTMLElement): Promise<void> {
  const label = button.dataset.label ?? button.textContent ?? "";
  button.dataset.label = label;
  try {
    await navigator.clipboard.writeText(text);
    button.textContent = "Copied";
    setTimeout(() => button.replaceChildren(label), 1500);
  } catch {
    // Only a page from localhost or HTTPS has a clipboard.
    prompt("Copy this:", text);
  }
}

export function download(path: string, text: string): Node {
  const href = `data:text/plain;charset=utf-8,${encodeURIComponent(text.toWellFormed())}`;
  return make("a", { href, download: path.slice(path.lastIndexOf("/") + 1) }, path);
}

export function commandLine({ words, unsaved }: Command): Node {
  const line = `semcheck ${join(words)}`;
  const button = make("button", { type: "button", ariaLabel: "Copy the command" }, "Copy");
  button.onclick = () => copy(line, button);
  const files = Object.entries(unsaved).map(([path, text]) =>
    make("span", {}, "after you save ", download(path, text)),
  );
  const pieces = line
    .split(/(\s+)/)
    .map((text) => (text.includes("-") ? make("span", { className: "whole" }, text) : text));
  return make("div", { className: "command" }, make("kbd", {}, ...pieces), ...files, button);
}
