"""The peak memory of a command."""

import sys
import tempfile
from pathlib import Path

# A child of this process would inherit its peak memory; a child of GNU time starts small.
GNU_TIME = Path("/usr/bin/time")


class MemoryMeter:
    """Measures the one command that is run with `prefix` before it. That needs GNU time."""

    def __enter__(self) -> "MemoryMeter":
        self._usage = tempfile.NamedTemporaryFile("r")
        can_measure = sys.platform == "linux" and GNU_TIME.exists()
        self.prefix = [str(GNU_TIME), "--format=%M", f"--output={self._usage.name}"] if can_measure else []
        return self

    def __exit__(self, *exception: object) -> None:
        self._usage.close()

    def peak_mebibytes(self) -> float | None:
        return int(self._usage.read().split()[-1]) / 1024 if self.prefix else None
