// What an address opens. A reader's link holds a state; one of the book's, a command or a block of code.

import type { Files } from "./module";
import { flagOf, groups, join, split } from "./shell";
import { BLANK, isKey, ofExample, ofFragment, SEARCHES, type Search, type State } from "./state";

export interface Opening {
  state: State;
  /** It is run at once. */
  search?: Search;
  /** An example in the book may leave its sensors out. */
  guessesReadings?: boolean;
}

export function open(fragment: string, corpus: Files): Opening | undefined {
  const given = new URLSearchParams(fragment);
  const [command, book] = [given.get("command"), given.get("book")];
  if (command !== null) return ofCommand(split(command), corpus);
  const state = ofFragment(given, corpus);
  if (!state || !book) return state && { state };
  const paths = Object.keys(corpus).filter((path) => path.endsWith(`.${state.language}`));
  const find = book === "library" ? inItsExample : wholeFile;
  return { state: find(state.program.trim(), paths, corpus) ?? state, guessesReadings: true };
}

/** The book shows a file without its directives, which hold its network. */
function wholeFile(code: string, paths: string[], corpus: Files): State | undefined {
  const path = paths.find((it) => `\n${corpus[it]?.trim()}`.endsWith(`\n${code}`));
  return path === undefined ? undefined : ofExample(path, corpus);
}

/** A def of the library goes into a program that uses it. There it hides the import, so edits count. */
function inItsExample(code: string, paths: string[], corpus: Files): State | undefined {
  const name = [...code.matchAll(/^def ([^(]+)/gm)].at(-1)?.[1] ?? "";
  const examples = paths.filter((it) => it.includes("/std/"));
  const path =
    examples.find((it) => it.includes(`/${name.toLowerCase()}.`)) ??
    examples.find((it) => corpus[it]?.includes(`${name}(`));
  if (path === undefined) return undefined;
  const state = ofExample(path, corpus);
  const program = state.program.replace(/^import "std"\n/m, (line) => `${line}\n${code}\n\n`);
  return { ...state, program };
}

const FOR_EVERY_PANEL =
  /^--(as|as-published|undo-repair|dialect|seed|numbers|schedule|engine|system|max-(?!states).*)$/;

/** The flags that have a control of their own, in a search or else beside the program. */
const CONTROLS: Record<Search | "other", string[]> = {
  adequacy: [],
  check: ["always", "eventually", "assume", "settles", "from"],
  equiv: [],
  stabilises: [],
  other: ["on", "rounds", "picture", "time", "event"],
};

function ofCommand([, command = "", ...words]: string[], corpus: Files): Opening {
  const [programs, rest]: [State[], string[]] = [[], []];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === "-e") programs.push({ ...BLANK, program: words.shift() ?? "" });
    else if (Object.hasOwn(corpus, word) && rest.at(-1) !== "--on") {
      programs.push(ofExample(word, corpus));
    } else rest.push(word);
  }
  const [first = BLANK, second] = programs;
  const state = { ...first, other: second?.program ?? "" };
  if (second && second.language !== first.language) state.otherLanguage = second.language;
  const search = SEARCHES.find((it) => it === command);
  const add = (key: keyof State, separator: string, text: string) => {
    state[key] += (state[key] && separator) + text;
  };
  for (const group of groups(rest)) {
    const [flag, value = "yes"] = [flagOf(group), /=(.*)/s.exec(group[0] ?? "")?.[1] ?? group[1]];
    const key = flag.slice(2);
    const hasControl = CONTROLS[search ?? "other"].includes(key);
    if (FOR_EVERY_PANEL.test(flag)) add("flags", " ", join(group));
    else if (flag === "--sensor") add("sensors", "\n", value);
    else if (flag === "--language") state.language = value;
    else if (hasControl && isKey(key) && state[key] === BLANK[key]) state[key] = value;
    else if (search && !/^--(out|format)$/.test(flag)) add(`${search}Flags`, " ", join(group));
    if (search === "adequacy" && (key === "on" || key === "rounds")) state[key] = value;
  }
  if (command === "explain") {
    const device = groups(rest).find(([flag]) => flag === "--device")?.[1];
    if (rest.includes("--type")) state.typing = "yes";
    else state.event ||= device ? `last of ${device}` : "last";
    if (rest.includes("--tree")) state.picture = "tree";
  }
  return { state, search, guessesReadings: !search };
}
