// Runs commands in a worker, one task at a time. A new task takes the place of the one before.

import type { Progress, Request, Result } from "./module";
import type { Reply } from "./worker";

/** Thrown inside a task that was stopped or replaced. */
class Abandoned extends Error {}

/** Waiting this long for an unwanted command is cheaper than starting another worker. */
const MS_OF_GRACE = 50;

export type Run = (request: Request) => Promise<Result>;

export class Runner {
  /** Nothing while it is idle. */
  progress: Progress | undefined;
  private worker: Worker | undefined;
  private latestTask = 0;
  private command: Promise<unknown> = Promise.resolve();
  private abandon: (() => void) | undefined;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly script: URL,
    private readonly onChange: () => void,
  ) {}

  async start(doing: string, task: (run: Run) => Promise<void>): Promise<void> {
    const id = ++this.latestTask;
    const goOn = () => {
      if (id !== this.latestTask) throw new Abandoned();
    };
    this.report({ done: 0, total: 0, unit: doing });
    try {
      await Promise.race([this.command, new Promise((done) => setTimeout(done, MS_OF_GRACE))]);
      goOn();
      this.abandon?.();
      await task(async (request) => {
        goOn();
        const result = await this.send(request);
        goOn();
        return result;
      });
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
    } finally {
      if (id === this.latestTask) this.report(undefined);
    }
  }

  /** The task in hand will show nothing more, since another is about to start. */
  disown(): void {
    this.latestTask++;
  }

  stop(): void {
    this.disown();
    this.abandon?.();
    this.report(undefined);
  }

  private report(progress: Progress | undefined): void {
    this.progress = progress;
    this.onChange();
  }

  private send(request: Request): Promise<Result> {
    if (!this.worker) {
      this.worker = new Worker(this.script);
      this.worker.postMessage(this.module);
    }
    const worker = this.worker;
    const result = new Promise<Result>((resolve, reject) => {
      const discardWorker = () => {
        worker.onmessage = null;
        worker.terminate();
        this.worker = this.abandon = undefined;
      };
      this.abandon = () => {
        discardWorker();
        reject(new Abandoned());
      };
      worker.onerror = ({ message }) => {
        discardWorker();
        const errors = `error: the worker failed: ${message ?? "its script did not load"}`;
        resolve({ status: 2, output: "", errors, saved: {} });
      };
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("progress" in data) return this.report(data.progress);
        this.abandon = undefined;
        resolve(data.result);
      };
    });
    worker.postMessage(request);
    this.command = result.catch(() => {});
    return result;
  }
}
