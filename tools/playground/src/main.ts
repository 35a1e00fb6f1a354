// Starts the playground, and keeps its state, its address and its panels in step.

import { Commands } from "./commands";
import { block, copy, make, part } from "./dom";
import { Form } from "./form";
import { type Opening, open } from "./links";
import type { Files } from "./module";
import page from "./page.html";
import { type Panel, Panels } from "./panels";
import { Runner } from "./runner";
import { search } from "./searches";
import { FIRST, isKey, SEARCHES, type State, toFragment } from "./state";

const STORAGE_KEY = "semcheck-playground";

/** The first panel that each key bears on. The other keys are for the searches alone. */
const BEARS_ON: Partial<Record<keyof State, Panel>> = {
  language: "values",
  program: "values",
  example: "values",
  on: "values",
  rounds: "values",
  sensors: "values",
  flags: "values",
  typing: "values",
  picture: "picture",
  time: "picture",
  event: "picture",
};

const folder = (document.currentScript as HTMLScriptElement).src;

async function fetched(name: string): Promise<Response> {
  const response = await fetch(new URL(name, folder));
  if (!response.ok) throw new Error(`${name}: status ${response.status}`);
  return response;
}

/** It is stored compressed, since a plain file server compresses nothing. Some unpack it on the way. */
async function compile(): Promise<WebAssembly.Module> {
  const bytes = await (await fetched("semcheck.wasm.gz")).arrayBuffer();
  if (new Uint8Array(bytes)[0] === 0) return WebAssembly.compile(bytes);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** A browser may refuse storage, or many changes of address in a short time. */
function unlessRefused<T>(act: () => T): T | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}

class Playground {
  private state = FIRST;
  private readonly form: Form;
  private readonly panels: Panels;
  private readonly live: Runner;
  private readonly searching: Runner;
  private guessesReadings = false;
  private typingTimer = 0;
  private savingTimer = 0;

  constructor(
    module: WebAssembly.Module,
    private readonly corpus: Files,
  ) {
    const runner = () => new Runner(module, new URL("worker.js", folder), () => this.showWork());
    [this.live, this.searching] = [runner(), runner()];
    this.form = new Form(corpus, () => this.state, this.change.bind(this));
    this.panels = new Panels(this.form.editor, this.offerReading.bind(this));
    this.listen();
    const stored = unlessRefused(() => localStorage.getItem(STORAGE_KEY)) ?? "";
    this.follow(this.ofAddress() ?? open(stored, corpus) ?? { state: FIRST });
  }

  private ofAddress(): Opening | undefined {
    return open(location.hash.slice(1), this.corpus);
  }

  private follow({ state, search, guessesReadings = false }: Opening): void {
    this.change(state);
    this.guessesReadings = guessesReadings;
    if (!search) return;
    part(`run-${search}`).focus();
    part(`run-${search}`).click();
  }

  /** `setting` is the NAME=VALUE that an error suggests. */
  private offerReading(setting: string): Node[] {
    const { sensors } = this.state;
    if (sensors.includes(setting)) return [];
    const changes = { sensors: `${sensors}\n${setting}`.trim() };
    if (!this.guessesReadings) {
      const onclick = () => this.change(changes);
      return [make("p", {}, make("button", { type: "button", onclick }, `Use ${setting}`))];
    }
    this.follow({ state: { ...this.state, ...changes }, guessesReadings: true });
    return [];
  }

  private listen(): void {
    addEventListener("hashchange", () => this.follow(this.ofAddress() ?? { state: this.state }));
    part("link").onclick = () =>
      copy(new URL(`#${toFragment(this.state)}`, location.href).href, part("link"));
    part("stop").onclick = () => {
      this.stop();
      // The button has gone, and the keyboard would lose its place.
      part("again").focus();
    };
    addEventListener("keydown", ({ key }) => key === "Escape" && this.stop(), { capture: true });
    part("again").onclick = () => this.change({ ...this.state });
    const slider = part<HTMLInputElement>("slider");
    slider.oninput = () => {
      const isLast = slider.value === slider.max;
      this.change({ time: isLast ? "" : (this.panels.times[slider.valueAsNumber] ?? "") }, true);
    };
    part("values").onclick = ({ target }) => {
      const cell = (target as Element).closest<HTMLButtonElement>("td button");
      if (cell) this.change({ event: cell.value });
    };
    for (const name of SEARCHES) {
      part(`run-${name}`).onclick = () => {
        const [commands, found] = [new Commands(this.state, this.corpus), part("found")];
        found.replaceChildren();
        delete found.dataset.stale;
        part(`run-${name}`).closest("fieldset")?.after(found);
        this.searching.start(name, async (run) => {
          found.replaceChildren(...(await search(name, commands, run)));
        });
      };
    }
  }

  private change(changes: Partial<State>, byControl = false): void {
    const before = this.state;
    this.state = { ...before, ...changes };
    this.guessesReadings = false;
    if (!byControl) this.form.show(this.state, before);
    this.save();
    const outdated = Object.keys(changes).flatMap((key) => (isKey(key) && BEARS_ON[key]) || []);
    if (!outdated.includes("picture") || outdated.includes("values")) {
      part("found").dataset.stale = "true";
    }
    if (outdated.length === 0) return;
    for (const panel of outdated) this.panels.outdate(panel);
    const [state, commands] = [this.state, new Commands(this.state, this.corpus)];
    clearTimeout(this.typingTimer);
    this.live.disown();
    // Changes that come together make one run.
    this.typingTimer = window.setTimeout(() =>
      this.live.start("the program", (run) => this.panels.refresh(state, commands, run)),
    );
  }

  private save(): void {
    const write = () => {
      const fragment = toFragment(this.state);
      unlessRefused(() => localStorage.setItem(STORAGE_KEY, fragment));
      unlessRefused(() => history.replaceState(null, "", `#${fragment}`));
    };
    write();
    // Once more, in case that change of address was dropped.
    clearTimeout(this.savingTimer);
    this.savingTimer = window.setTimeout(write, 10_000);
  }

  private stop(): void {
    if (!this.searching.progress && !this.live.progress) return;
    if (this.searching.progress) part("found").replaceChildren(make("p", {}, "Stopped."));
    clearTimeout(this.typingTimer);
    this.searching.stop();
    this.live.stop();
  }

  private showWork(): void {
    const progress = this.searching.progress ?? this.live.progress;
    const isStale = !progress && part("event").ariaBusy === "true";
    part("work").dataset.state = progress ? "busy" : isStale ? "stopped" : "idle";
    const { done = 0, total = 0, unit = "" } = progress ?? {};
    const bar = part<HTMLProgressElement>("progress");
    if (total > 0) Object.assign(bar, { max: total, value: done });
    else bar.removeAttribute("value");
    const count = total > 0 ? `${done} of ${total} ${unit}` : `${done} ${unit}`;
    const doing = done > 0 ? count : "Running";
    part("doing").textContent = progress ? doing : isStale ? "Stopped. What is dim is old." : "";
  }
}

async function start(root: HTMLElement): Promise<void> {
  try {
    const corpus = fetched("corpus.json").then((response) => response.json());
    const loaded = await Promise.all([compile(), corpus]);
    root.innerHTML = page;
    // The book would turn the page on an arrow, and search on an `s`.
    root.addEventListener("keydown", (press) => press.stopPropagation());
    new Playground(...loaded);
  } catch (error) {
    const why =
      location.protocol === "file:"
        ? "A browser will not run it from a file. Serve the book: python3 -m http.server --directory book/site"
        : String(error);
    root.replaceChildren(...block(`The playground did not load. ${why}`, "errors"));
  }
}

const root = document.getElementById("workbench");
// The page for printing holds every chapter, this one too.
if (root && !location.pathname.endsWith("/print.html")) start(root);
else root?.remove();
