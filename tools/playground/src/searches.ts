// The buttons that look for a counterexample, and draw it.

import { type Commands, inJson } from "./commands";
import { commandLine, cut, download, make, picture, printed } from "./dom";
import type { Result } from "./module";
import { json } from "./panels";
import type { Run } from "./runner";
import type { Search } from "./state";

const LONGEST_VERDICT = 600;

export async function search(name: Search, commands: Commands, run: Run): Promise<Node[]> {
  const command = commands[name]();
  const result = await run(command);
  const files = Object.entries(result.saved);
  const isPicture = ([path]: [string, string]) => path.endsWith(".svg");
  const pictures = files.filter(isPicture).map(([, svg]) => picture(svg));
  const saves = files.filter((file) => !isPicture(file)).flatMap((it) => [" ", download(...it)]);
  const content = [...verdict(result), ...pictures, ...printed(result), commandLine(command)];
  if (saves.length > 0) content.push(make("p", {}, "Save:", ...saves));
  if (name !== "adequacy" || result.status !== 1) return content;

  // `adequacy` saves nothing, but its JSON has the events. The same seed finds the same ones.
  const report = json<{ counterexamples: { events: object[] }[] }>(await run(inJson(command)));
  const events = report.counterexamples?.[0]?.events;
  if (!events?.length) return content;
  const draw = commands.drawScenario({ events });
  const drawn = await run(draw);
  const shown = drawn.status === 0 ? [picture(drawn.output)] : printed(drawn);
  return [...content, ...shown, commandLine(draw)];
}

/** It is the last line, which a long report would hide. */
function verdict({ output }: Result): Node[] {
  const line = output.trimEnd().split("\n").at(-1);
  return line ? [make("p", { className: "verdict" }, cut(line, LONGEST_VERDICT))] : [];
}
