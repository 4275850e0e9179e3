"""A folder that keeps what is slow to make."""

import hashlib
import shutil
from collections.abc import Callable
from pathlib import Path


def digest(*files: Path) -> str:
    """Names what is made from these files, so that a change to one is noticed."""
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


def cached(folder: Path, make: Callable[[Path], object], *, renew: bool = False) -> Path:
    """The folder, which `make` fills unless an earlier run did that to the end."""
    mark = folder / "complete"
    if renew or not mark.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        make(folder)
        mark.touch()
    return folder
