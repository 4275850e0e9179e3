"""The peers for required edges agree with pathvia."""

import json
import random
import subprocess
import sys
from pathlib import Path

import networkx

ROOT = Path(__file__).resolve().parents[2]


def test_the_matching_and_cpsat_agree_with_pathvia(tmp_path):
    generator = random.Random(1)
    edges = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(5, 5)).edges
    rows = [
        f"{tail},{head},{generator.randint(1, 9)},{int(index % 5 == 0)}" for index, (tail, head) in enumerate(edges)
    ]
    (tmp_path / "grid.csv").write_text("\n".join(["source,target,weight,required", *rows]))
    common = ["--undirected", "--revisit", "--round-trip", "--from-anywhere"]
    choices = {"all": ["--via-all-edges"], "some": ["--via-edges-where", "required"]}
    case = {"suite": "grid", "graph": "grid.csv", "from": None}
    cases = [json.dumps({**case, "name": name, "flags": common + flags}) for name, flags in choices.items()]
    (tmp_path / "cases.jsonl").write_text("\n".join(cases))

    options = ["--cases", tmp_path / "cases.jsonl", "-o", tmp_path / "out.jsonl", "--peers", "cpsat,networkx"]
    subprocess.run([sys.executable, "-m", "bench", "compare", *options], cwd=ROOT, check=True, capture_output=True)
    every, some = (json.loads(line)["results"] for line in (tmp_path / "out.jsonl").read_text().splitlines()[1:])
    for results, peer in [(every, "networkx"), (every, "cpsat"), (some, "cpsat")]:
        assert (results[peer]["status"], results[peer]["cost"]) == ("optimal", results["pathvia"]["cost"])
    assert some["networkx"]["status"] == "feasible"
    assert some["pathvia"]["cost"] <= some["networkx"]["cost"] <= 2 * some["pathvia"]["cost"]
