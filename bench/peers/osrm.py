"""OSRM in this process: its car profile, contraction hierarchies, and the trip service with a full overview."""

import shutil
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from bench.maps.cache import cached, digest
from bench.maps.program import Run, execute

try:
    import osrm
except ImportError as error:
    raise NotImplementedError("OSRM's wheels need Python 3.12 or later: name one in PYTHON") from error

PACKAGE = Path(osrm.__file__).parent
VERSION = metadata.version("osrm-bindings")
DATA_NAME = "map.osrm"


def prepare(map_file: Path, cache: Path, *, renew: bool = False) -> tuple[Path, list[Run]]:
    """The prepared data, and the commands that made it unless it was in the cache."""
    runs = []

    def make(folder: Path) -> None:
        # OSRM writes beside its input, and names its files after it.
        copy = shutil.copyfile(map_file, folder / f"map.osm{map_file.suffix.removeprefix('.osm')}")
        profile = PACKAGE / "share/profiles/car.lua"
        runs.append(execute([PACKAGE / "bin/osrm-extract", "--threads=1", "--profile", profile, copy]))
        runs.append(execute([PACKAGE / "bin/osrm-contract", "--threads=1", folder / DATA_NAME]))

    return cached(cache / f"osrm-{VERSION}-{digest(map_file)}", make, renew=renew) / DATA_NAME, runs


class Router:
    """Places are a latitude and then a longitude."""

    def __init__(self, data: Path) -> None:
        self._engine = osrm.OSRM(storage_config=str(data), algorithm="CH", use_shared_memory=False)

    def trip(self, places: Sequence[tuple[float, float]]) -> Any:
        coordinates = [(longitude, latitude) for latitude, longitude in places]
        request = osrm.TripParameters(coordinates=coordinates, source="first", overview="full", generate_hints=False)
        return self._engine.Trip(request)

    def joins(self, first: tuple[float, float], second: tuple[float, float]) -> bool:
        try:
            return len(self.trip([first, second])["trips"]) == 1
        except RuntimeError:
            return False

    def in_order(self, places: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        """The places as its round trip visits them, from the first."""
        ranks = [waypoint["waypoint_index"] for waypoint in self.trip(places)["waypoints"]]
        return [place for _, place in sorted(zip(ranks, places, strict=True))]
