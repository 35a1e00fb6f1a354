// Runs the `semcheck` command, compiled to WebAssembly. The other side is `browser/` beside its main.rs.

export type Files = Record<string, string>;

export interface Request {
  /** What would follow `semcheck` in a shell. */
  words: string[];
  files: Files;
}

export interface Result {
  status: number;
  output: string;
  errors: string;
  /** What `--out` wrote. */
  saved: Files;
}

export interface Progress {
  done: number;
  /** 0 if it is not known. */
  total: number;
  unit: string;
}

interface Exports {
  memory: WebAssembly.Memory;
  request_buffer(length: number): number;
  run(): number;
}

/** A browser's call stack is small and cannot grow, so these are below the command line's defaults. */
const LIMITS = {
  "--max-depth": 250,
  "--max-nesting": 150,
  "--max-events": 250_000,
  "--max-memory": 512,
};

/** An instance never gives memory back, so one that has grown past this is replaced. */
const MOST_BYTES_KEPT = 128 << 20;

/** The flags for the limits that `words` do not set. */
function limitsFor(words: string[]): string[] {
  const isGiven = (flag: string) => words.some((word) => word.split("=")[0] === flag);
  return Object.entries(LIMITS).flatMap(([flag, most]) => (isGiven(flag) ? [] : `${flag} ${most}`));
}

/** The commands that replay a counterexample are for a shell, which needs none of our `limits`. */
function withoutLimits(output: string, limits: string[]): string {
  const drop = (flags: string) => limits.reduce((rest, it) => rest.replaceAll(` ${it}`, ""), flags);
  return output.replace(/(?<=\nTo replay:\n).*?\n\n/s, drop);
}

/** Why the module stopped dead, in the form of its own errors. */
function diagnose(trap: unknown, printed: string): string {
  const help = "  = help: the command line has room for more\n";
  // Firefox has an error of its own for a full stack.
  if (trap instanceof RangeError || (trap instanceof Error && trap.name === "InternalError")) {
    return `error[limit-depth]: more calls in progress than the browser's stack holds\n${help}`;
  }
  // A panic prints its cause. An allocation that fails aborts without a word.
  if (String(trap).includes("unreachable") && !printed.includes("panicked")) {
    return `error[limit-memory]: more memory than the browser gives\n${help}`;
  }
  return `error: semcheck cannot do this in a browser (${String(trap)})\n`;
}

export class Semcheck {
  private instance: Exports | undefined;
  private streams: Uint8Array[][] = [];

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onProgress: (progress: Progress) => void,
  ) {}

  async run({ words: [command = "", ...rest], files }: Request): Promise<Result> {
    const limits = limitsFor(rest);
    const words = [command, ...limits.flatMap((it) => it.split(" ")), ...rest];
    const instance = this.instance ?? (await this.instantiate());
    this.instance = undefined;
    this.streams = [[], [], []];
    const request = new TextEncoder().encode(
      JSON.stringify({ words, files }, (_, value) =>
        typeof value === "string" ? value.toWellFormed() : value,
      ),
    );
    try {
      const at = instance.request_buffer(request.length) >>> 0;
      new Uint8Array(instance.memory.buffer).set(request, at);
      const status = instance.run();
      if (instance.memory.buffer.byteLength <= MOST_BYTES_KEPT) this.instance = instance;
      const saved = JSON.parse(this.text(2) || "{}");
      return { status, output: withoutLimits(this.text(0), limits), errors: this.text(1), saved };
    } catch (trap) {
      const printed = this.text(1);
      return { status: 1, output: "", errors: printed + diagnose(trap, printed), saved: {} };
    }
  }

  private text(stream: number): string {
    const decoder = new TextDecoder();
    const chunks = this.streams[stream] ?? [];
    return chunks.map((chunk) => decoder.decode(chunk, { stream: true })).join("");
  }

  private async instantiate(): Promise<Exports> {
    const bytes = (at: number, length: number) =>
      new Uint8Array(exports.memory.buffer, at >>> 0, length).slice();
    const page = {
      emit: (stream: number, at: number, length: number) =>
        this.streams[stream]?.push(bytes(at, length)),
      advance: (done: number, total: number, at: number, length: number) =>
        this.onProgress({ done, total, unit: new TextDecoder().decode(bytes(at, length)) }),
    };
    const instance = await WebAssembly.instantiate(this.module, { page });
    const exports = instance.exports as unknown as Exports;
    return exports;
  }
}
