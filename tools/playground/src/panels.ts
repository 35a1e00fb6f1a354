// The panels that follow every edit: the type, the values, the picture and the chosen event.

import { type Commands, inJson } from "./commands";
import { block, commandLine, make, part, picture, printed } from "./dom";
import type { Editor, Mark } from "./editor";
import type { Result } from "./module";
import type { Run } from "./runner";
import type { State } from "./state";
import { type Firing, showChosen, table } from "./values";

/** In the order in which they are filled. A change makes one of them stale, and those after it. */
export const PANELS = ["values", "picture", "event"] as const;
export type Panel = (typeof PANELS)[number];

/** Each costs a run of the program. */
const MOST_NEIGHBOURS = 8;

interface Problem {
  code: string;
  message: string;
  line: number | null;
  column: number | null;
  event?: number | null;
}

interface Typed {
  type: string | null;
  defs: Record<string, string>;
  errors: Problem[];
  warnings: Problem[];
}

export function json<T>({ output }: Result): Partial<T> {
  return JSON.parse(output || "{}");
}

function numeric(fraction: string): number {
  const [above = "", below = "1"] = fraction.split("/");
  return Number(above) / Number(below);
}

export class Panels {
  /** The times at which some device fires, in order. */
  times: string[] = [];
  private firings: Firing[] = [];
  private firstStale = 0;

  /** What `run` printed, which the picture need not repeat. */
  private errors = "";
  private changes = 0;

  constructor(
    private readonly editor: Editor,
    private readonly offerReading: (setting: string) => Node[],
  ) {}

  outdate(panel: Panel): void {
    this.changes++;
    this.firstStale = Math.min(this.firstStale, PANELS.indexOf(panel));
    for (const stale of PANELS.slice(this.firstStale)) part(stale).ariaBusy = "true";
  }

  async refresh(state: State, commands: Commands, run: Run): Promise<void> {
    const { changes } = this;
    for (const panel of PANELS.slice(this.firstStale)) {
      const content = await this[panel](state, commands, run);
      // It has supplied a missing reading.
      if (changes !== this.changes) return;
      const wasEnlarged = part(panel).querySelector(".enlarge :checked");
      part(panel).replaceChildren(...content);
      if (wasEnlarged) part(panel).querySelector<HTMLElement>(".enlarge input")?.click();
      part(panel).ariaBusy = "false";
      showChosen(part("values"), `${this.chosen(state)?.[0]}`);
      this.firstStale++;
    }
  }

  private async values(state: State, commands: Commands, run: Run): Promise<Node[]> {
    const typing = async (...more: string[]) => {
      const command = commands.types(...more);
      const result = await run(inJson(command));
      return { command, result, file: json<{ files: Typed[] }>(result).files?.[0] };
    };
    let typed = await typing();
    const showType = () => {
      const { file, result, command } = typed;
      const defs = Object.entries(file?.defs ?? {}).map(([name, type]) => `\n${name}: ${type}`);
      const type = result.status === 0 ? (file?.type ?? "well formed") + defs.join("") : "";
      const content = [...block(result.errors, "errors"), ...block(type), commandLine(command)];
      part("type").replaceChildren(...content);
      const marks = [
        ...marksOf(file?.errors, "error", result, commands.name),
        ...marksOf(file?.warnings, "warning", result, commands.name),
      ];
      this.editor.mark(marks);
      return marks;
    };
    if (typed.result.status === 1 && !state.flags.includes("--system")) {
      // A program runs if either system accepts it.
      const safe = await typing("--system", "safe");
      if (safe.result.status === 0) typed = safe;
    }
    const marks = showType();
    if (state.typing) {
      const why = commands.typingDerivation();
      const result = await run(why);
      const errors = result.errors.replace(typed.result.errors, "");
      part("type").append(...printed({ ...result, errors }), commandLine(why));
    }

    const command = commands.onNetwork("run");
    const result = await run(inJson(command));
    const { values = [], error } = json<{ values: string[]; error: Problem }>(result);
    const stuck = error?.event ?? undefined;
    const hasRun = values.length > 0 || stuck !== undefined;
    const timetable = hasRun ? await run(commands.onNetwork("timetable")) : undefined;
    this.firings = timetable?.status === 0 ? JSON.parse(timetable.output) : [];
    this.times = [...new Set(this.firings.map(([, , time]) => time))];
    this.times.sort((a, b) => numeric(a) - numeric(b));
    if (hasRun && error) {
      this.editor.mark([...marks, ...marksOf([error], "error", result, commands.name)]);
    }
    const news = result.errors.replace(typed.result.errors, "") + (timetable?.errors ?? "");
    this.errors = result.errors;
    const setting =
      error?.code === "missing-reading" && /`--sensor '(.*?)'`/.exec(error.message)?.[1];
    return [
      ...block(news, "errors"),
      ...(setting ? this.offerReading(setting) : []),
      ...table(this.firings, values, stuck),
      commandLine(command),
    ];
  }

  private async picture(state: State, commands: Commands, run: Run): Promise<Node[]> {
    const time = state.time ? this.latestBy(state.time) : this.times.at(-1);
    const slider = part<HTMLInputElement>("slider");
    slider.max = `${Math.max(this.times.length - 1, 0)}`;
    slider.value = `${this.times.indexOf(time ?? "")}`;
    slider.disabled = state.picture !== "space" || time === undefined;
    slider.ariaValueText = part("time").textContent = slider.disabled ? "" : (time ?? "");
    if (time === undefined) return [];
    const flags = ["--picture", state.picture];
    if (state.picture === "space" && state.time) flags.push(`--time=${time}`);
    const chosen = this.chosen(state);
    if (/^(events|tree)$/.test(state.picture) && chosen) flags.push("--event", `${chosen[0]}`);
    const command = commands.onNetwork("draw", ...flags);
    const result = await run(command);
    if (result.status !== 0 && result.errors === this.errors) {
      return [make("p", {}, "There is none, since the run stops.")];
    }
    const drawn = result.status === 0 ? [picture(result.output)] : printed(result);
    return [...notOfVariant(commands), ...drawn, commandLine(command)];
  }

  private async event(state: State, commands: Commands, run: Run): Promise<Node[]> {
    const chosen = this.chosen(state);
    if (!chosen) return [make("p", {}, "Choose a value in the table, or give its event's number.")];
    const [event, device] = chosen;
    const command = commands.onNetwork("explain", "--event", `${event}`);
    const derivation = printed(await run(command));
    const content = [...notOfVariant(commands), ...derivation, commandLine(command)];
    const { sees = [] } = json<{ sees: number[] }>(await run(inJson(command)));
    const seen = new Set(sees);
    const others = this.firings.filter(([it, other]) => seen.has(it) && other !== device);
    content.push(make("h3", {}, "Who aligned with it"));
    if (others.length === 0) content.push(make("p", {}, "It sees no event of another device."));
    for (const [, other] of others.slice(0, MOST_NEIGHBOURS)) {
      const question = commands.alignment(event, [device, other]);
      const result = await run(question);
      // The first paragraph names the event again.
      const output = result.output.slice(result.output.indexOf("\n\n") + 2);
      content.push(...(output ? block(output) : printed(result)), commandLine(question));
      if (!output) return content;
    }
    const leftOut = others.length - MOST_NEIGHBOURS;
    return leftOut > 0 ? [...content, make("p", {}, `Neighbours left out: ${leftOut}.`)] : content;
  }

  private chosen({ event }: State): Firing | undefined {
    const isMeant = ([number, device]: Firing) =>
      [`${number}`, "last", `last of ${device}`].includes(event.trim());
    return this.firings.findLast(isMeant);
  }

  private latestBy(time: string): string | undefined {
    return this.times.findLast((it) => numeric(it) <= numeric(time)) ?? this.times[0];
  }
}

function notOfVariant({ hasVariant }: Commands): Node[] {
  const remark = "This is what the calculus gives. Only the table of values follows --as.";
  return hasVariant ? [make("p", {}, remark)] : [];
}

/** JSON does not say which file a place is in, and an import or a scenario has places too. */
function marksOf(
  problems: Problem[] | undefined,
  severity: Mark["severity"],
  { errors }: Result,
  name: string,
): Mark[] {
  return (problems ?? []).flatMap(({ message, line, column }) =>
    line && column && errors.includes(`--> ${name}:${line}:`)
      ? [{ severity, message, line, column }]
      : [],
  );
}
