// Takes the compiled module, and then one request at a time.

import { type Progress, type Request, type Result, Semcheck } from "./module";

export type Reply = { progress: Progress } | { result: Result };

const MS_BETWEEN_REPORTS = 100;

let semcheck: Semcheck | undefined;
let reportedAt = 0;

function reply(message: Reply): void {
  postMessage(message);
}

function report(progress: Progress): void {
  if (performance.now() - reportedAt < MS_BETWEEN_REPORTS) return;
  reportedAt = performance.now();
  reply({ progress });
}

self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) semcheck = new Semcheck(data, report);
  else semcheck?.run(data).then((result) => reply({ result }), reportError);
};
