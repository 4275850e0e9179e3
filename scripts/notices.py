#!/usr/bin/env python3
"""Writes the licence notices of all that the program and the wheel link. With --check, fails if they are stale."""

import json
import re
import subprocess
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
NOTICES = ROOT / "crates/pathvia-cli/THIRD-PARTY-NOTICES.txt"
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
WIDTH = 100
# What a dependency may be under, by preference. Anything else needs a decision first.
ACCEPTED = [
    "MIT",
    "Apache-2.0",
    "BSD-3-Clause",
    "BSL-1.0",
    "BSD-2-Clause",
    "ISC",
    "Zlib",
    "Unicode-3.0",
    "CC0-1.0",
    "bzip2-1.0.6",
]
LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
# The files of the licences that a crate offers beside MIT.
ALTERNATIVE_FILE = re.compile(r"apache|0bsd|zlib|boost", re.IGNORECASE)
SOURCE_SUFFIXES = {".rs", ".c", ".cc", ".cpp", ".h", ".hpp"}
# HiGHS ships these for its own tests and its own program.
UNLINKED_PARTS = {"catch", "cli11"}

PREAMBLE = """\
Third-party notices

pathvia is under the MIT licence or the Apache License 2.0, at your option. Its program and its Python
package include the software below, though not every build has all of it. Where a choice of licences
is offered, the text of the one that is used follows.

They also include the Rust standard library, which is under the same two licences as pathvia; SQLite,
which is in the public domain; and definitions of coordinate systems that derive from the EPSG
Geodetic Parameter Dataset, which is owned by the International Association of Oil & Gas Producers.
"""

Package = dict[str, Any]


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--quiet"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked_packages() -> list[Package]:
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--workspace", "--edges=normal,no-proc-macro", "--prefix=none", "--color=never", *targets)
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [package for package in packages if package["source"] and (package["name"], package["version"]) in linked]


def chosen_licences(package: Package) -> list[str]:
    """One licence for each part of an expression such as `(MIT OR Apache-2.0) AND Unicode-3.0`."""
    chosen = []
    for part in (package["license"] or "").split(" AND "):
        offered = re.split(" OR |/", part.strip("()"))
        accepted = [licence for licence in ACCEPTED if licence in offered]
        if not accepted:
            sys.exit(f"{package['name']} is under {package['license']}, which is not among the accepted licences")
        chosen.append(accepted[0])
    return chosen


def read(path: Path) -> str:
    lines = path.read_text(encoding="utf-8", errors="replace").splitlines()
    return "\n".join(line.rstrip() for line in lines).strip("\n")


def licence_files(directory: Path) -> list[Path]:
    return sorted(path for path in directory.iterdir() if path.is_file() and LICENCE_FILE.match(path.name))


def copyright_lines(directory: Path) -> list[str]:
    sources = "\n".join(read(path) for path in directory.rglob("*") if path.suffix in SOURCE_SUFFIXES)
    return sorted({" ".join(line.split()) for line in re.findall(r"Copyright \([cC]\) [^*\"\n]*", sources)})


def stand_in(package: Package, directory: Path) -> str:
    """For a crate that was published without its licence: MIT's terms, under the names that the crate gives."""
    if chosen_licences(package) != ["MIT"]:
        sys.exit(f"{package['name']} has no licence file")
    authors = [re.sub(r" *<.*>", "", author) for author in package["authors"]] or [f"the authors of {package['name']}"]
    ours = read(ROOT / "LICENSE-MIT")
    holders = [f"Copyright (c) {', '.join(authors)}", *copyright_lines(directory / "src")]
    return "\n".join([*holders, "", ours[ours.index("Permission is hereby") :]])


def notices(package: Package) -> Iterator[tuple[str, str]]:
    """Each text that a crate must be accompanied by, with what it covers."""
    directory, name = Path(package["manifest_path"]).parent, f"{package['name']} {package['version']}"
    is_mit = "MIT" in chosen_licences(package)
    files = [path for path in licence_files(directory) if not (is_mit and ALTERNATIVE_FILE.search(path.name))]
    for text in [read(path) for path in files] or [stand_in(package, directory)]:
        yield name, text
    if package["name"] == "highs-sys":
        parts = copyright_lines(directory / "HiGHS/highs")
        yield "HiGHS", "\n".join([read(directory / "HiGHS/LICENSE.txt"), "", "Its sources also say:", *parts])
        for part in sorted((directory / "HiGHS/extern").iterdir()):
            if part.is_dir() and part.name not in UNLINKED_PARTS:
                yield from ((f"{part.name}, in HiGHS", read(path)) for path in licence_files(part))


def render(packages: list[Package]) -> str:
    owners: dict[str, list[str]] = defaultdict(list)
    texts: dict[str, str] = {}
    for package in sorted(packages, key=lambda package: (package["name"], package["version"])):
        for owner, text in notices(package):
            words = " ".join(text.split())
            owners[words].append(owner)
            texts.setdefault(words, text)
    rule = "=" * WIDTH
    headings = {
        words: textwrap.fill("; ".join(names), WIDTH, break_on_hyphens=False) for words, names in owners.items()
    }
    return "\n".join([PREAMBLE, *(f"{rule}\n{headings[words]}\n{rule}\n\n{text}\n" for words, text in texts.items())])


def main() -> None:
    if sys.argv[1:] not in ([], ["--check"]):
        sys.exit(__doc__)
    text = render(linked_packages())
    if not sys.argv[1:]:
        NOTICES.write_text(text, encoding="utf-8")
    elif NOTICES.read_text(encoding="utf-8") != text:
        sys.exit(f"{NOTICES.relative_to(ROOT)} is out of date; run scripts/notices.py")


if __name__ == "__main__":
    main()
