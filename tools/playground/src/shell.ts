// Between a command line and its words, as a POSIX shell reads it.

export function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function join(words: string[]): string {
  return words.map(quote).join(" ");
}

const WORD = /(?:'[^']*'?|"(?:\\.|[^"\\])*"?|\\[^\n]|[^\s'"\\])+/gs;
const QUOTED = /'([^']*)'?|"((?:\\.|[^"\\])*)"?|\\(.)/gs;

/** Up to the first pipe, redirection or comment. Nothing is expanded. */
export function split(line: string): string[] {
  const words = Array.from(line.match(WORD) ?? []);
  const end = words.findIndex((word) => /^(\d?>|[|&;#])/.test(word));
  return (end < 0 ? words : words.slice(0, end)).map((word) =>
    word.replace(
      QUOTED,
      (_, single?: string, double?: string, escaped?: string) =>
        single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? "",
    ),
  );
}

/** Each flag with the words that follow it. What comes before the first flag is a group too. */
export function groups(words: string[]): string[][] {
  const all: string[][] = [];
  for (const word of words) {
    const last = all.at(-1);
    if (last && !word.startsWith("--")) last.push(word);
    else all.push([word]);
  }
  return all;
}

export function flagOf(group: string[]): string {
  return group[0]?.split("=")[0] ?? "";
}
