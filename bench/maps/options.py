"""The command line of the modes on maps."""

import argparse
import os
from pathlib import Path
from typing import Any

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "pathvia/bench-data"
MODES = ("trips", "prepare", "unprepared", "load", "window", "country")


def counts(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]


def add_modes(commands: Any) -> None:
    def add_mode(name: str, purpose: str) -> argparse.ArgumentParser:
        formatter = argparse.ArgumentDefaultsHelpFormatter
        mode: argparse.ArgumentParser = commands.add_parser(
            name, help=purpose, description=purpose, formatter_class=formatter
        )
        mode.add_argument("--seed", type=int, default=1, help="of all that is drawn at random")
        mode.add_argument("--limit", type=float, default=60, metavar="SECONDS", help="for each solve")
        mode.add_argument("--cache", type=Path, default=CACHE, metavar="FOLDER", help="keeps what is slow to make")
        return mode

    trips = add_mode("trips", "proved round trips on prepared maps against OSRM's trip service")
    trips.add_argument("--stops", type=counts, default="10,25,50,100", help="the sizes of trips, with their start")
    trips.add_argument("--trips", type=int, default=10, help="of each size")

    prepare = add_mode("prepare", "preparing a map against OSRM, and opening the result against reading the map")
    prepare.add_argument("--no-osrm", action="store_true", help="leave out OSRM, which takes the longest")

    unprepared = add_mode("unprepared", "one round trip on a map that is not prepared, against another build")
    unprepared.add_argument("--baseline", type=Path, required=True, metavar="PROGRAM", help="the other build")

    load = add_mode("load", "round trips through pathvia serve against pathvia batch, and at ten times that load")
    load.add_argument("--stops", type=int, default=25, help="in each trip, with its start")
    load.add_argument("--trips", type=int, default=200, help="in each round")
    load.add_argument("--seconds", type=float, default=5, help="of overload")
    for mode in (trips, prepare, unprepared, load):
        mode.add_argument("maps", type=Path, nargs="+", help="OpenStreetMap extracts")
        mode.add_argument("--weight", default="time", help="as for pathvia")
    for mode in (trips, prepare, load):
        mode.add_argument("--repeats", type=int, default=5, help="of each quick measurement; the median counts")

    window = add_mode("window", "the same elementary queries in the middle of a small grid and a large one")
    window.add_argument("--sides", type=counts, default="100,1000", help="of the grids, in nodes")
    window.add_argument("--window", type=int, default=30, help="the side of the square that holds the stops")
    window.add_argument("--stops", type=int, default=10, help="in each query, besides its ends")
    window.add_argument("--queries", type=int, default=10, help="how many")
    window.add_argument("--best", type=counts, default="1,5", help="the numbers of paths to ask for")

    country = add_mode("country", "preparing a very large road graph, and round trips on it against Dijkstra's search")
    source = country.add_mutually_exclusive_group(required=True)
    source.add_argument("--graph", type=Path, metavar="FILE", help="in the PACE format, perhaps .xz; lengths are drawn")
    source.add_argument("--nodes", type=int, help="generate a road-like graph of about this size instead")
    country.add_argument("--compared", type=int, default=3, help="how many of the trips are also done with no index")
    for mode in (unprepared, country):
        mode.add_argument("--stops", type=int, default=25, help="in each trip, with its start")
        mode.add_argument("--trips", type=int, default=10, help="how many")
