"""What was measured, whether the answers agree, and the file that holds it all."""

import json
import math
import os
import platform
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TextIO

FORMAT_VERSION = 1


@dataclass
class Result:
    """One solver on one case. The status is one of pathvia's, or `skipped` or `failed` with a note."""

    status: str
    cost: float | None = None
    bound: float | None = None
    seconds: float | None = None
    peak_mebibytes: float | None = None
    note: str = ""
    # With a backup. Fewer count before a lower cost.
    shared_edges: int | None = None

    @property
    def is_settled(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def proven_bound(self) -> float:
        """No path costs less."""
        if self.status == "infeasible":
            return math.inf
        return (self.cost if self.status == "optimal" else self.bound) or 0.0


@dataclass
class Record:
    """Every solver on one case. The entry `known` is the case list's answer."""

    suite: str
    name: str
    results: dict[str, Result] = field(default_factory=dict)

    def faults(self) -> list[str]:
        """Each path that another answer's proof rules out, and each failure of pathvia itself."""
        faults = [
            f"{finder} has a path of cost {found.cost}, but {prover} proves {proof.status}, {proof.proven_bound}"
            for finder, found in self.results.items()
            for prover, proof in self.results.items()
            if rules_out(proof, found)
        ]
        ours = [(name, result) for name, result in self.results.items() if name.startswith("pathvia")]
        return faults + [f"{name} failed: {result.note}" for name, result in ours if result.status == "failed"]


def rules_out(proof: Result, found: Result) -> bool:
    if found.cost is None:
        return False
    if proof.shared_edges is None or found.shared_edges is None or proof.shared_edges == found.shared_edges:
        return is_below(found.cost, proof.proven_bound)
    return proof.status == "optimal" and found.shared_edges < proof.shared_edges


def is_below(cost: float, bound: float) -> bool:
    """Integer costs are compared exactly; with decimals, the peers' own tolerances are allowed for."""
    if float(cost).is_integer() and float(bound).is_integer():
        return cost < bound
    return cost < bound * (1 - 1e-7)


@dataclass
class Measurements:
    """The headers and records of one or more runs of one mode."""

    headers: list[dict[str, Any]]
    records: list[Record]

    @property
    def mode(self) -> str:
        return str(self.headers[-1]["mode"])

    def by_suite(self) -> dict[str, list[Record]]:
        suites: dict[str, list[Record]] = {}
        for record in self.records:
            suites.setdefault(record.suite, []).append(record)
        return suites

    def peers(self) -> list[str]:
        """The solvers other than the main engine that ran on at least one case."""
        ran = (name for record in self.records for name, result in record.results.items() if result.status != "skipped")
        return [name for name in dict.fromkeys(ran) if name not in ("pathvia", "known")]


def describe_hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}"


def write_header(out: TextIO, mode: str, command: str, limit: float) -> None:
    header = {"version": FORMAT_VERSION, "mode": mode, "command": command, "limit": limit}
    print(json.dumps({**header, "hardware": describe_hardware()}), file=out, flush=True)


def write_record(out: TextIO, record: Record) -> None:
    print(json.dumps(asdict(record)), file=out, flush=True)


def load(files: list[Path]) -> Measurements:
    """Merges result files. Where a solver ran twice on a case, the later file counts."""
    headers = []
    records: dict[tuple[str, str], Record] = {}
    for file in files:
        try:
            header, *lines = (json.loads(line) for line in file.read_text().splitlines())
            if header["version"] != FORMAT_VERSION:
                raise ValueError(f"version {header['version']}")
            for line in lines:
                record = records.setdefault((line["suite"], line["name"]), Record(line["suite"], line["name"]))
                record.results.update({name: Result(**fields) for name, fields in line["results"].items()})
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{file} is not a result file of version {FORMAT_VERSION} ({error!r})") from error
        headers.append(header)
    if len({header["mode"] for header in headers}) > 1:
        raise ValueError("the files come from different modes")
    return Measurements(headers, list(records.values()))
