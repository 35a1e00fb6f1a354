// The command lines that a state stands for.

import type { Files, Request } from "./module";
import { flagOf, groups, join, split } from "./shell";
import { BLANK, type State } from "./state";

/** A longer program goes in a file. */
const LONGEST_INLINE = 240;

/** Whether a group of "More flags" is for the command of these `words`. */
function isFor(words: string[], group: string[]): boolean {
  const [command = "", flag] = [words[0], flagOf(group)];
  const isAboutTypes = command === "types" || words.includes("--type");
  // `refined` has derivations, and no principal types.
  if (flag === "--system")
    return isAboutTypes && !(command === "types" && /refined$/.test(join(group)));
  if (isAboutTypes) return flag === "--dialect" || flag.startsWith("--max-");
  if (flag === "--engine")
    return /^(run|draw|explain)$/.test(command) && !words.includes("--align");
  // The table has every round.
  if (flag === "--last") return false;
  return flag !== "--as" || command === "run" || command === "equiv";
}

export interface Command extends Request {
  /** The files that the reader must save before the command works in a shell. */
  unsaved: Files;
}

function option(flag: string, value: string): string[] {
  const text = value.trim();
  if (!text) return [];
  return text.startsWith("-") ? [`${flag}=${text}`] : [flag, text];
}

export class Commands {
  /** What errors call the program. */
  readonly name: string;

  constructor(
    private readonly state: State,
    private readonly corpus: Files,
  ) {
    const { program, language } = state;
    this.name = this.isInline(program) ? INLINE : this.fileFor(program, "program", language);
  }

  /** Only `run` and `equiv` take a variant. */
  get hasVariant(): boolean {
    return /--as\b(?!-)/.test(this.state.flags);
  }

  types(...more: string[]): Command {
    return this.command("types", more);
  }

  typingDerivation(): Command {
    return this.command("explain", ["--type"]);
  }

  /** For `run`, `timetable`, `draw` and `explain`. */
  onNetwork(command: string, ...more: string[]): Command {
    const { on, rounds } = this.state;
    const place = [...option("--on", on), ...option("--rounds", rounds), ...this.sensors()];
    return this.command(command, [...place, ...more]);
  }

  alignment(event: number, devices: number[]): Command {
    return this.onNetwork("explain", "--event", `${event}`, "--align", devices.join(","));
  }

  drawScenario(scenario: object): Command {
    return this.command("draw", ["--on", JSON.stringify(scenario)]);
  }

  adequacy(): Command {
    return this.command("adequacy", [...this.sensors(), ...split(this.state.adequacyFlags)]);
  }

  check(): Command {
    const { always, eventually, assume, settles, from, checkFlags } = this.state;
    const claims = [
      ...option("--always", always),
      ...option("--eventually", eventually),
      ...(settles ? ["--settles"] : []),
      ...option("--assume", assume),
      ...option("--from", from),
    ];
    return this.command("check", [...claims, ...this.searchFlags(checkFlags)]);
  }

  equiv(): Command {
    const { program, language, other, equivFlags } = this.state;
    // With `--as`, B is the program's own variant.
    if (!other.trim() && this.hasVariant) {
      return this.command("equiv", this.searchFlags(equivFlags));
    }
    const otherLanguage = this.state.otherLanguage || language;
    // `equiv` puts files before inline programs, and `--language` is for both.
    const inline = otherLanguage === language && this.isInline(program) && this.isInline(other);
    return this.command("equiv", this.searchFlags(equivFlags), [
      [inline ? INLINE : this.fileFor(program, "program", language), program],
      [inline ? INLINE : this.fileFor(other, "other", otherLanguage), other],
    ]);
  }

  stabilises(): Command {
    return this.command("stabilises", this.searchFlags(this.state.stabilisesFlags));
  }

  private searchFlags(flags: string): string[] {
    return [...this.sensors(), ...split(flags), "--out", "found"];
  }

  private sensors(): string[] {
    return this.state.sensors.split("\n").flatMap((line) => option("--sensor", line));
  }

  private isInline(text: string): boolean {
    return !this.state.example && text.length <= LONGEST_INLINE;
  }

  private fileFor(text: string, stem: string, language: string): string {
    const { example } = this.state;
    const isSame = (path: string) => path.endsWith(`.${language}`) && this.corpus[path] === text;
    const folder = example.slice(0, example.lastIndexOf("/") + 1);
    return [example, ...Object.keys(this.corpus)].find(isSame) ?? `${folder}${stem}.${language}`;
  }

  private command(
    command: string,
    more: string[],
    programs: [string, string][] = [[this.name, this.state.program]],
  ): Command {
    const flags = groups(split(this.state.flags)).filter((it) => isFor([command, ...more], it));
    const named = programs.flatMap(([name, text]) =>
      name === INLINE ? ["-e", text.trimEnd()] : [name],
    );
    const { language } = this.state;
    if (named[0] === "-e" && language !== BLANK.language) named.unshift("--language", language);
    const unsaved = Object.fromEntries(
      programs.filter(([name, text]) => name !== INLINE && this.corpus[name] !== text),
    );
    const words = [command, ...named, ...more, ...flags.flat()];
    return { words, files: { ...this.corpus, ...unsaved }, unsaved };
  }
}

const INLINE = "<command line>";

export function inJson({ words, files }: Request): Request {
  return { words: [...words, "--format", "json"], files };
}
