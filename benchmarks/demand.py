"""How good and how quick the estimates of demand are: `python -m benchmarks.demand ../shared/data`."""

import argparse
import csv
import io
import random
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any

from app.formats.importing import import_files
from app.formats.readers.routes import Paths
from schemas.importing import ImportOptions

Files = list[tuple[str, bytes]]
_LINTIM = ("Edge.giv", "Stop.giv", "Pool.giv", "Config.cnf")
CITIES = {
    "BART": (["gtfs/bart.zip"], ["bart-od/weekday.csv", "bart-od/station_codes.csv"]),
    **{
        city: ([f"lintim/{folder}/basis/{name}" for name in _LINTIM], [f"lintim/{folder}/basis/OD.giv"])
        for city, folder in (("Athens", "athens"), ("Göttingen", "goevb"))
    },
    **{
        city: (
            [f"tnd/{name}/{name}_{part}.txt" for part in ("links", "nodes")],
            [f"tnd/{name}/{name}_demand.txt"],
        )
        for city, name in (("Rivera", "rivera1"), ("Mandl", "mandl1"))
    },
}
"""Each one's network, and its true matrix."""


def files_in(data: Path, names: list[str]) -> Files:
    return [(Path(name).name, (data / name).read_bytes()) for name in names]


def problem_of(files: Files, **options: Any) -> dict[str, Any]:
    return import_files(files, ImportOptions(**options)).problem


def load_error(estimate: dict[str, Any], truth: dict[str, Any]) -> float:
    """The sum of the errors over the sum of the loads, on shortest paths."""
    minutes = {(edge["from"], edge["to"]): edge["minutes"] for edge in truth["edges"]}
    back = {(e["to"], e["from"]): e["minutes"] for e in truth["edges"] if not e.get("one_way")}
    paths = Paths(minutes | back)
    loads: list[Counter[tuple[str, str]]] = [Counter(), Counter()]
    for problem, load in zip((estimate, truth), loads, strict=True):
        for row in problem["demand"]:
            load.update(
                dict.fromkeys(pairwise(paths.shortest(row["from"], row["to"]) or []), row["passengers"])
            )
    return sum(abs(loads[0][section] - loads[1][section]) for section in minutes | back) / loads[1].total()


def _counts_of(problem: dict[str, Any]) -> Files:
    ons, offs = Counter[str](), Counter[str]()
    for row in problem["demand"]:
        ons[row["from"]] += row["passengers"]
        offs[row["to"]] += row["passengers"]
    rows = "".join(f"{stop},{ons[stop]},{offs[stop]}\n" for stop in ons | offs)
    return [("counts.csv", f"stop_id,boardings,alightings\n{rows}".encode())]


def _finer(grid: bytes, parts: int) -> bytes:
    """Each cell's people, scattered over so many points within it."""
    draw = random.Random(0)
    rows = [
        f"{float(cell['lon']) + draw.uniform(-1, 1) / 600},{float(cell['lat']) + draw.uniform(-1, 1) / 700},"
        + ",".join(str(float(cell[name].replace("NA", "") or 0) / parts) for name in ("population", "jobs"))
        for cell in csv.DictReader(io.StringIO(grid.decode()))
        for _ in range(parts)
    ]
    return "\n".join(["lon,lat,population,jobs", *rows]).encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="The folder of public data.")
    data = parser.parse_args().data
    for city, (network, matrix) in CITIES.items():
        truth = problem_of(files_in(data, network + matrix), rows_are_destinations=city == "BART" or None)
        estimate = problem_of(files_in(data, network) + _counts_of(truth))
        print(f"{city}: section loads within {load_error(estimate, truth):.1%}")
    feeds = files_in(data, ["porto-alegre/poa_eptc.zip", "porto-alegre/poa_trensurb.zip"])
    grid = (data / "porto-alegre/poa_hexgrid.csv").read_bytes()
    seconds = {}
    for parts in (1, 10, 100):
        files = [*feeds, ("grid.csv", _finer(grid, parts) if parts > 1 else grid)]
        began = time.process_time()
        problem_of(files, trips_per_hour=16000)
        seconds[parts] = time.process_time() - began
        ratio = seconds[parts] / seconds[1]
        print(f"Porto Alegre, cells × {parts}: {seconds[parts]:.1f} s of CPU, {ratio:.2f} times the first")


if __name__ == "__main__":
    main()
