"""The queries to measure: from a case list, or from pathvia's generator."""

import json
import os
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("PATHVIA", str(ROOT / "target/release/pathvia"))

GENERATED_SUITES = {
    "paper": [f"{density}{size}{share}" for size in (20, 40, 80) for density in "abcd" for share in "abcd"],
    "large": ["a200a", "a200d", "d200b", "d200d", "a500a", "sparse1000-100"],
    "grid": ["grid8-6", "grid10-8", "grid30-10", "grid30-30", "grid100-20"],
    "revisit": ["grid30-10", "grid30-30", "grid100-20", "sparse1000-30"],
}


@dataclass(frozen=True)
class Case:
    """One query. Without a source, the flags give the start. `status` and `cost` are the known answer, if any."""

    name: str
    suite: str
    graph: Path
    source: str | None
    target: str | None
    via: list[str]
    flags: list[str] = field(default_factory=list)
    status: str | None = None
    cost: float | None = None
    shared_edges: int | None = None

    @classmethod
    def from_json(cls, fields: dict[str, Any], folder: Path) -> "Case":
        return cls(
            name=fields["name"],
            suite=fields["suite"],
            graph=folder / fields["graph"],
            source=None if fields["from"] is None else str(fields["from"]),
            target=None if fields.get("to") is None else str(fields["to"]),
            via=[str(node) for node in fields.get("via", [])],
            flags=fields.get("flags", []),
            status=fields.get("status"),
            cost=fields.get("cost"),
            shared_edges=fields.get("shared_edges"),
        )

    def to_json(self) -> dict[str, Any]:
        where = {"name": self.name, "suite": self.suite, "graph": str(self.graph.resolve())}
        query = {"from": self.source, "to": self.target, "via": self.via, "flags": self.flags}
        return {**where, **query, "status": self.status, "cost": self.cost}

    def values_of(self, flag: str) -> list[str]:
        """The argument after each use of a flag."""
        return [value for name, value in pairwise(self.flags) if name == flag]

    @property
    def end(self) -> str | None:
        return self.source if "--round-trip" in self.flags else self.target


def read_cases(file: Path, names: list[str]) -> list[Case]:
    """The named suites and cases of a list, or all of it. Cases that fix a method are no benchmark."""
    cases = []
    for number, line in enumerate(file.read_text(encoding="utf-8-sig").splitlines(), start=1):
        try:
            if line.strip():
                cases.append(Case.from_json(json.loads(line), file.parent))
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{file}, line {number}: not a case ({error!r})") from error
    if unknown := set(names) - {name for case in cases for name in (case.name, case.suite)}:
        raise ValueError(f"{file} has no suite or case named {', '.join(sorted(unknown))}")
    wanted = [case for case in cases if not names or case.name in names or case.suite in names]
    return [case for case in wanted if "--method" not in case.flags]


def generate(recipe: str, suite: str, seed: int, folder: Path) -> Case:
    """Writes an instance to `folder`, in place of the previous one."""
    graph, query_file = folder / "graph.csv", folder / "graph.query.json"
    run = subprocess.run([PROGRAM, "generate", recipe, f"--seed={seed}", "-o", graph], capture_output=True, text=True)
    if run.returncode != 0:
        raise ValueError(run.stderr.strip().splitlines()[0].removeprefix("error: "))
    query = json.loads(query_file.read_text())
    return Case(recipe, suite, graph, query["from"], query["to"], query.get("via", []))


def recipes_of(names: list[str]) -> list[tuple[str, str]]:
    """Each recipe with its suite. A name is a generated suite or one recipe; none means every suite."""
    return [
        (recipe, name if name in GENERATED_SUITES else "generated")
        for name in names or GENERATED_SUITES
        for recipe in GENERATED_SUITES.get(name, [name])
    ]


def generate_all(recipes: Iterable[tuple[str, str]], seed: int, folder: Path) -> Iterator[Case]:
    for recipe, suite in recipes:
        case = generate(recipe, suite, seed, folder)
        yield replace(case, name=f"{recipe}-revisit", flags=["--revisit"]) if suite == "revisit" else case
