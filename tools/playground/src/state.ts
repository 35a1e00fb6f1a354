// All that the reader has chosen, and how a link holds it. Links are kept, so no key may change its meaning.

import type { Files } from "./module";

export const BLANK = {
  language: "hfc",
  program: "",
  /** The file of the corpus that it began as. Its paths are relative to that. */
  example: "",
  on: "",
  rounds: "",
  /** One NAME=VALUE on each line. */
  sensors: "",
  flags: "",
  /** Anything but "" shows the typing derivation. */
  typing: "",
  picture: "space",
  time: "",
  /** Its number, or "last", or "last of DEVICE". */
  event: "",
  adequacyFlags: "",
  always: "",
  eventually: "",
  assume: "",
  /** Anything but "" is yes. */
  settles: "",
  from: "",
  checkFlags: "",
  /** The program B of `equiv`. */
  other: "",
  /** "" if it is that of the first program. */
  otherLanguage: "",
  equivFlags: "",
  stabilisesFlags: "",
};

export type State = typeof BLANK;

export const FIRST: State = {
  ...BLANK,
  program:
    "// The hops to device 0.\nrep(infinity) { (d) => mux(uid() = 0, 0, min-hood+(nbr{d}) + 1) }\n",
  on: "grid:4x3",
  rounds: "6",
};

export const SEARCHES = ["adequacy", "check", "equiv", "stabilises"] as const;
export type Search = (typeof SEARCHES)[number];

export function isKey(name: string): name is keyof State {
  return Object.hasOwn(BLANK, name);
}

export function isScenario(path: string): boolean {
  return /\.(ron|json)$/.test(path);
}

/** Every language has examples, so the corpus gives the list. */
export function languagesOf(paths: string[]): string[] {
  return [...new Set(paths.filter((path) => !isScenario(path)).map(languageOf))];
}

export function languageOf(path: string): string {
  return path.slice(path.lastIndexOf(".") + 1);
}

export function ofExample(example: string, corpus: Files): State {
  return { ...BLANK, example, language: languageOf(example), program: corpus[example] ?? "" };
}

export function toFragment(state: State): string {
  const isSet = ([key, value]: [string, string]) =>
    isKey(key) && (key === "program" || value !== BLANK[key]);
  return new URLSearchParams(Object.entries(state).filter(isSet)).toString();
}

export function ofFragment(given: URLSearchParams, corpus: Files): State | undefined {
  if (!given.has("program")) return undefined;
  const state = { ...BLANK };
  for (const [key, value] of given) if (isKey(key)) state[key] = value;
  if (!Object.hasOwn(corpus, state.example)) state.example = "";
  return state;
}
