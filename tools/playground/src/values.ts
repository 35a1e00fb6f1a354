// The table of values, with a row for each device and a column for each round.

import { cut, make } from "./dom";

export type Firing = [event: number, device: number, time: string];

const MOST_DEVICES = 100;
const MOST_ROUNDS = 60;
const LONGEST_VALUE = 60;

const STEPS: Record<string, [number, number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
};

/** `stuck` is the event at which the run stops. The cells are buttons that carry their event. */
export function table(firings: Firing[], values: string[], stuck: number | undefined): Node[] {
  const eventsOf = new Map<number, number[]>();
  let rounds = 0;
  for (const [event, device] of firings) {
    if (event >= values.length && event !== stuck) continue;
    const events = eventsOf.get(device) ?? [];
    rounds = Math.max(rounds, events.push(event));
    eventsOf.set(device, events);
  }
  if (rounds === 0) return [];
  const cell = (event: number) => {
    const value = cut(values[event] ?? "stuck", LONGEST_VALUE);
    const properties = { value: `${event}`, title: `Event ${event}`, tabIndex: -1 };
    return make("td", {}, make("button", { type: "button", ...properties }, value));
  };
  const columns = Array.from({ length: Math.min(rounds, MOST_ROUNDS) }, (_, column) =>
    column < MOST_ROUNDS / 2 ? column : column + Math.max(rounds - MOST_ROUNDS, 0),
  );
  const rows = [...eventsOf]
    .sort(([a], [b]) => a - b)
    .slice(0, MOST_DEVICES)
    .map(([device, events]) =>
      make(
        "tr",
        {},
        make("th", { scope: "row" }, `${device}`),
        ...columns.flatMap((round) => events[round] ?? []).map(cell),
      ),
    );
  const titles = columns.map((round, column) =>
    columns[column - 1] === round - 1 ? `${round + 1}` : `round ${round + 1}`,
  );
  const head = ["device", ...titles].map((title) => make("th", { scope: "col" }, title));
  const whole = make(
    "table",
    { onkeydown: moveFocus },
    make("thead", {}, make("tr", {}, ...head)),
    make("tbody", {}, ...rows),
  );
  const which = titles.length < rounds ? `the first and the last ${MOST_ROUNDS / 2} of` : "all";
  const shown = `The table shows ${rows.length} of ${eventsOf.size} devices, and ${which} ${rounds} rounds.`;
  const isCut = rows.length < eventsOf.size || titles.length < rounds;
  return [make("div", { className: "values" }, whole), ...(isCut ? [make("p", {}, shown)] : [])];
}

/** The chosen cell, or else the first, is the table's one stop for Tab. */
export function showChosen(within: HTMLElement, event: string): void {
  const buttons = [...within.querySelectorAll<HTMLButtonElement>("td button")];
  const stop = buttons.find((button) => button.value === event) ?? buttons[0];
  for (const button of buttons) {
    button.ariaPressed = `${button.value === event}`;
    button.tabIndex = button === stop ? 0 : -1;
  }
}

function moveFocus(press: KeyboardEvent): void {
  const [step, cell] = [STEPS[press.key], (press.target as Element).closest("td")];
  const row = cell?.closest("tr");
  if (!step || !cell || !row) return;
  press.preventDefault();
  const next = row.closest("table")?.rows[row.rowIndex + step[0]]?.cells[cell.cellIndex + step[1]];
  next?.querySelector("button")?.focus();
}
