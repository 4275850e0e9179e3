"""The program as it is built without HiGHS. PATHVIA_LEAN names it; scripts/test builds it and sets that."""

import os

import pytest

TRIP = "town.csv --undirected --from Depot --to Station --via Bakery,Windmill,Museum,Harbour"


@pytest.fixture
def lean(pathvia):
    pathvia.path = os.environ.get("PATHVIA_LEAN", str(pathvia.root / "target/debug/pathvia-lean"))
    return pathvia


def test_the_main_method_and_exports_need_no_highs(lean):
    assert lean.json(f"solve {TRIP}")["cost"] == 3660
    lean.run(f"export {TRIP} --method q2 -o model.lp")
    assert "Binaries" in lean.read("model.lp")


@pytest.mark.parametrize("method", ["q", "q2", "q3", "ibaraki-dp", "ibaraki-bb", "dreyfus --revisit"])
def test_the_papers_methods_are_refused_with_the_way_to_get_them(lean, method):
    assert "cargo install --locked" in lean.refusal(f"solve {TRIP} --method {method}")


def test_the_papers_table_is_refused_too(lean):
    assert "cargo install --locked" in lean.run("table --sizes 20", code=2).stderr
