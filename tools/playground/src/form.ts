// The controls, bound to the keys of the state by their names.

import { make, part } from "./dom";
import { Editor } from "./editor";
import type { Files } from "./module";
import { isKey, isScenario, languageOf, languagesOf, ofExample, type State } from "./state";

const STOCK_SIZES: Record<string, string> = { line: "5", grid: "4x3", complete: "4", random: "12" };

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export class Form {
  readonly editor: Editor;
  private readonly other: Editor;
  private readonly fields: Field[];
  /** By their programs, so that Undo brings back the language and the network with the text. */
  private readonly replaced = new Map<string, State>();
  private readonly kind = part<HTMLSelectElement>("kind");

  constructor(
    corpus: Files,
    current: () => State,
    /** `byControl` if the controls show the change already. */
    change: (changes: Partial<State>, byControl?: boolean) => void,
  ) {
    this.editor = new Editor(part("program"), "Program", (program, byHistory) => {
      const earlier = byHistory ? this.replaced.get(program) : undefined;
      change(earlier ?? { program }, !earlier);
    });
    this.other = new Editor(part("other"), "Program B", (other) => change({ other }, true));
    this.fields = [...document.querySelectorAll<Field>("#workbench [name]")];
    const paths = Object.keys(corpus);
    const programs = paths.filter((path) => !isScenario(path));
    for (const list of [part("languages"), part("other-languages")]) {
      list.append(...languagesOf(paths).map((it) => new Option(`.${it}`, it)));
    }
    part("examples").append(...byFolder(programs));
    part("others").append(...byFolder(programs));
    this.kind.append(...byFolder(paths.filter(isScenario)));

    for (const field of this.fields) {
      field.oninput = () => {
        const { name } = field;
        const value = isTickBox(field) && !field.checked ? "" : field.value;
        if (name === "example") change(value ? ofExample(value, corpus) : { example: "" });
        else change({ [name]: value }, !/language/i.test(name));
        if (name === "on") this.showKind(value);
      };
    }
    const others = part<HTMLSelectElement>("others");
    others.oninput = () =>
      change({ other: corpus[others.value] ?? "", otherLanguage: languageOf(others.value) });
    this.kind.oninput = () => {
      const [kind, { sensors, program }] = [this.kind.value, current()];
      const size = STOCK_SIZES[kind];
      if (size) change({ on: `${kind}:${size}`, sensors: sensors || ownSensors(program) });
      else change({ on: kind, rounds: "" });
    };
  }

  show(state: State, before: State): void {
    if (before.program !== state.program) this.replaced.set(before.program, before);
    for (const field of this.fields) {
      const value = isKey(field.name) ? state[field.name] : "";
      if (isTickBox(field)) field.checked = value !== "";
      else field.value = value;
    }
    this.editor.set(state.program, state.language);
    this.other.set(state.other, state.otherLanguage || state.language);
    this.showKind(state.on);
  }

  private showKind(on: string): void {
    this.kind.value = on.split(":")[0] ?? "";
  }
}

function isTickBox(field: Field): field is HTMLInputElement & { type: "checkbox" } {
  return field.type === "checkbox";
}

function byFolder(paths: string[]): Node[] {
  const folders = Map.groupBy(paths, (path) => path.split("/").slice(1, -1).join("/"));
  const option = (path: string) => new Option(path.slice(path.lastIndexOf("/") + 1), path);
  return [...folders].map(([label, files]) => make("optgroup", { label }, ...files.map(option)));
}

/** Those of the program's first scenario, which another network would otherwise lack. */
function ownSensors(program: string): string {
  const first = program.split(/@ network:/)[1] ?? "";
  const settings = [...first.matchAll(/@ sensor ([^:\n]+): *(.*)/g)];
  return settings.map(([, name, value]) => `${name}=${value}`).join("\n");
}
