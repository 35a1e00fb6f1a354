"""Runs one library, and remakes its tables in the book. `run` calls this; see there.

It fails unless each departure shows as the profile says, and the search finds no disagreement.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import textwrap
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TABLES = ROOT / "book/src/libraries/tables"
CONFIRMATIONS = {
    "protelis": "protelis/src/test/java/semcheck/protelis/DeparturesTest.java",
    "scafi": "scafi/src/test/scala/semcheck/scafi/DeparturesTest.scala",
    "phyelds": "phyelds/confirm.py",
    "phyelds-xc": "phyelds/xc_confirm.py",
    "rufi": "rust/tests/rufi.rs",
    "yaair": "rust/tests/yaair.rs",
}
# By extension: the language, and a pattern for the test whose name takes the place of NAME.
TESTS = {
    ".java": ("java", r"^  void NAME\(.*?^  }"),
    ".scala": ("scala", r"^  @Test def NAME\(.*?^  }"),
    ".py": ("python", r"^    def NAME\(.*?(?=\n\n(?:    def |\n))"),
    ".rs": ("rust", r"(?:^///[^\n]*\n)*#\[test\]\nfn NAME\(.*?^}"),
}
HEADINGS = {"bug": "What looks like a bug", "design": "What looks like design"}
# Enough for an order that differs from run to run to show each of its two outcomes.
REPEATS = 40

Json = Any


def key_of(library: str, language: str) -> str:
    """What names a library's notes, tests and tables for one language."""
    return library if language == "hfc" else f"{library}-{language}"


@dataclass(frozen=True)
class Library:
    semcheck: str
    name: str
    language: str
    release: str
    lacks: list[str]
    adapter: list[str]
    """Empty if the library cannot be run."""
    departures: dict[str, Json]
    """What semcheck knows of each, and what `departures.toml` adds."""

    @property
    def key(self) -> str:
        return key_of(self.name, self.language)

    @property
    def fragment(self) -> list[str]:
        """What it lacks is not generated for it."""
        return ["--without", ",".join(self.lacks)] if self.lacks else []

    def ask(self, *args: str) -> Json:
        """A disagreement or a run that stops (status 1) is a result, and not a failure."""
        command = [self.semcheck, args[0], "--format", "json", *args[1:]]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode > 1 or not done.stdout:
            sys.exit(f"{done.stderr}error: `semcheck {args[0]}` failed for {self.name}")
        return json.loads(done.stdout)

    def conform(self, *args: str) -> Json:
        flags = ["--as", self.name, "--timeout", "120s", *args]
        flags += ["--language", self.language]
        report = self.ask("conform", *flags, "--", *self.adapter)
        if "error" in report:
            sys.exit(f"error: {report['error']['message']}")
        if report["disagreements"]:
            found = json.dumps(report["counterexamples"], indent=2)
            sys.exit(f"{found}\nerror: {self.name} does not do what its profile says")
        return report


def events(firings: str) -> list[Json]:
    latest: dict[int, int] = {}
    made: list[Json] = []
    for firing in firings.split(", "):
        device, *reading = firing.split()
        sensors = {"sns-bool": reading[0]} if reading else {}
        made.append(
            {"device": int(device), "sees": [*latest.values()], "sensors": sensors}
        )
        latest[int(device)] = len(made) - 1
    return made


def listed(values: list[str]) -> str:
    """With one word for a failure, and nothing after it."""
    good = [value for value in values if not value.startswith('"error')]
    shown = [re.sub(r"(\d)\.0\b", r"\1", value) for value in good]
    return ", ".join(shown + ["fails"] * (len(good) < len(values)))


def values_of(report: Json) -> str:
    return listed(report["values"] + ['"error'] * bool(report.get("error")))


def outcomes(library: Library) -> dict[str, tuple[str, str, list[str]]]:
    """For each departure: the calculus's values, the profile's, and all that the library gave."""
    expected, requests = {}, []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"departure.{library.language}")
        for name, departure in library.departures.items():
            file.write_text(departure["program"])
            where = [
                str(file),
                "--on",
                json.dumps({"events": events(departure["firings"])}),
            ]
            runs = [
                library.ask("run", *where, *flags)
                for flags in ([], ["--as", library.name])
            ]
            expected[name] = [values_of(run) for run in runs]
            request = subprocess.check_output(
                [library.semcheck, "export", "--language", library.language, *where],
                text=True,
            )
            requests += [(name, request)] * (REPEATS if departure["left_out"] else 1)
    given: dict[str, set[str]] = {name: set() for name in expected}
    if library.adapter:
        lines = "".join(request for _, request in requests)
        done = subprocess.run(
            library.adapter, input=lines, capture_output=True, text=True, check=True
        )
        for (name, _), answer in zip(requests, done.stdout.splitlines(), strict=True):
            given[name].add(listed(json.loads(answer)["values"]))
    return {
        name: (right, ours, sorted(given[name]))
        for name, (right, ours) in expected.items()
    }


def confirmation(library: Library, test: str) -> str:
    file = HERE / CONFIRMATIONS[library.key]
    language, pattern = TESTS[file.suffix]
    found = re.search(
        pattern.replace("NAME", test), file.read_text(), re.MULTILINE | re.DOTALL
    )
    if not found:
        sys.exit(f"error: {file} has no test {test}")
    return f"```{language}\n{textwrap.dedent(found[0])}\n```".replace(
        "```rust", "```rust,ignore"
    )


def section(
    library: Library, name: str, right: str, ours: str, given: list[str]
) -> str:
    departure = library.departures[name]
    if library.adapter:
        is_modelled = given == [ours] or departure["left_out"]
        if given == [right] or not is_modelled or not departure["tests"]:
            sys.exit(
                f"error: {name} in {library.name}: calculus {right}; profile {ours}; library {given}"
            )
        heading, values = library.release, " or ".join(f"`{each}`" for each in given)
    elif departure["left_out"]:
        heading, values = "Predicted", "not modelled"
    elif ours == right:
        sys.exit(f"error: the program for {name} does not show it in {library.name}")
    else:
        heading, values = "Predicted", f"`{ours}`"
    sentence = departure["description"][0].upper() + departure["description"][1:]
    parts = [
        f"### {name}",
        f"{sentence} ({departure['rule']})."
        + " The profile leaves this out." * departure["left_out"],
        f"```{library.language}\n{departure['program']}\n```",
        table(
            ["Firings", "The calculus", heading],
            [[departure["firings"], f"`{right}`", values]],
        ),
        departure["cause"],
        *(confirmation(library, test) for test in departure.get("tests", [])),
    ]
    return "\n\n".join(parts)


def departures_page(library: Library) -> str:
    found = outcomes(library)
    parts = []
    for kind, heading in HEADINGS.items():
        names = [name for name, it in library.departures.items() if it["kind"] == kind]
        parts += [
            f"## {heading}",
            *(section(library, name, *found[name]) for name in names),
        ]
    return "\n\n".join(parts)


def demand_half(library: Library, report: Json) -> None:
    if 2 * report["inconclusive"] > report["cases"]:
        sys.exit(
            f"error: the adapter for {library.name} decides under half of the cases"
        )


def runs_page(library: Library, cases: int) -> str:
    fragment = library.fragment
    generated = "The suite and generated cases" + f", `{' '.join(fragment)}`" * bool(
        fragment
    )
    corpus = ROOT / ("corpus/xc" if library.language == "xc" else "corpus")
    std, files = corpus / "std", corpus.glob(f"*/*.{library.language}")
    others = sorted({file.parent for file in files} - {std})
    sources = {
        generated: ["--cases", str(cases), *fragment],
        "`std`": ["--cases", str(cases // 10), str(std)],
        "The rest of the corpus": ["--cases", str(cases // 4), *map(str, others)],
    }
    reports = {title: library.conform(*args) for title, args in sources.items()}

    demand_half(library, reports[generated])
    reasons = sorted({why for report in reports.values() for why in report["reasons"]})
    titles = [
        "Cases",
        "Decided",
        "… with other values than the calculus's",
        "… with other values than the profile's",
        *(f"Inconclusive: {why}" for why in reasons),
    ]
    columns = [titles, *(counts(report, reasons) for report in reports.values())]
    return table(["", *reports], [list(row) for row in zip(*columns)], "--:")


def counts(report: Json, reasons: list[str]) -> list[str]:
    decided = report["cases"] - report["inconclusive"]
    return [
        str(report["cases"]),
        f"{decided} ({decided / report['cases']:.0%})",
        str(report["departing"]),
        str(report["disagreements"]),
        *(str(report["reasons"].get(why, 0)) for why in reasons),
    ]


def side_by_side(profiles: Json, notes: Json) -> str:
    def cell(library: Json, name: str) -> str:
        kind = notes[library["name"]].get(name, {}).get("kind")
        mark = "" if library["confirmed"] else "?"
        return f"[{kind}{mark}](libraries/{library['name']}.md#{name})" if kind else ""

    libraries = profiles["libraries"]
    rows = [
        [
            f"`{it['name']}`" + " †" * it["left_out"],
            *(cell(each, it["name"]) for each in libraries),
        ]
        for it in sorted(
            profiles["departures"], key=lambda it: (it["rule"], it["name"])
        )
        if any(it["name"] in each["departures"] for each in libraries)
    ]
    return table(["Departure", *(each["release"] for each in libraries)], rows, ":-:")


def table(heads: list[str], rows: list[list[str]], alignment: str = "---") -> str:
    rule = ["---"] + [alignment] * (len(heads) - 1)
    return "\n".join("| " + " | ".join(row) + " |" for row in [heads, rule, *rows])


def store(name: str, text: str, *, check: bool) -> None:
    file = TABLES / f"{name}.md"
    text = f"<!-- Made by tools/adapters/run. -->\n\n{text}\n"
    if not check:
        file.write_text(text)
    elif file.read_text() != text:
        sys.exit(f"error: {file} is stale: run tools/adapters/run")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--check", action="store_true", help="compare, and write nothing"
    )
    parser.add_argument("--cases", type=int, required=True)
    parser.add_argument("--language", choices=["hfc", "xc"], default="hfc")
    parser.add_argument("semcheck")
    parser.add_argument("library")
    parser.add_argument("adapter", nargs="*")
    args = parser.parse_args()
    listing = ["variants", "--language", args.language, "--format", "json"]
    profiles = json.loads(subprocess.check_output([args.semcheck, *listing]))
    key = key_of(args.library, args.language)
    notes = tomllib.loads((HERE / "departures.toml").read_text())
    profile = next(it for it in profiles["libraries"] if it["name"] == args.library)
    if odd := notes[key].keys() ^ set(profile["departures"]):
        sys.exit(
            f"error: only one of the profile and departures.toml has {', '.join(odd)}"
        )
    known = {
        it["name"]: {**it, "program": it["witness"]} for it in profiles["departures"]
    }
    departures = {name: known[name] | note for name, note in notes[key].items()}
    library = Library(
        args.semcheck,
        args.library,
        args.language,
        profile["release"],
        profile["lacks"],
        args.adapter,
        departures,
    )

    if args.language == "hfc":
        store("side-by-side", side_by_side(profiles, notes), check=args.check)
    store(f"{key}-departures", departures_page(library), check=args.check)
    if library.adapter and args.check:
        report = library.conform("--cases", str(args.cases), *library.fragment)
        demand_half(library, report)
    elif library.adapter:
        store(f"{key}-runs", runs_page(library, args.cases), check=False)
    print(f"{key}: done")


if __name__ == "__main__":
    main()
