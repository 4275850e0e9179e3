"""What the program and the package must carry. scripts/lint checks that the notices are up to date."""

import re

import pytest
import tomllib


@pytest.fixture
def project(pathvia):
    return tomllib.loads((pathvia.root / "pyproject.toml").read_text())["project"]


def test_the_program_prints_the_notices_that_the_wheel_ships(pathvia, project):
    printed = pathvia.run("licences").stdout
    assert printed == pathvia.run("licenses").stdout
    assert printed in [(pathvia.root / name).read_text(encoding="utf-8") for name in project["license-files"]]


def test_the_notices_cover_highs_and_every_direct_dependency(pathvia):
    headings = " ".join(re.findall(r"^=+\n((?:.+\n)+?)=+$", pathvia.run("licences").stdout, re.MULTILINE))
    manifests = [tomllib.loads(path.read_text()) for path in pathvia.root.glob("crates/*/Cargo.toml")]
    crates = {name for manifest in manifests for name in manifest["dependencies"] if not name.startswith("pathvia")}
    assert crates | {"HiGHS", "pdqsort"} <= set(re.split(r"[\s;,]+", headings))


def test_the_packages_description_has_no_relative_link(pathvia, project):
    assert not re.search(r"\]\((?!https://)", (pathvia.root / project["readme"]).read_text())
