"""Damaged files of every format give a valid problem or a refusal, and neither a traceback nor a hang."""

import io
import json
import os
import random
import re
import signal
import zipfile
from functools import cache

import pytest

from app.formats.errors import FormatError
from tests.app.formats.demand.test_model_files import MATRIX, TEXTS, binary
from tests.app.formats.readers.test_lintim import DATASET
from tests.support.demand import ZONES, omx
from tests.support.files import EDGES, STOPS, TOWN, Feed, as_bytes, imported, workbook, zipped
from tests.support.layers import geojson, geopackage, path, point, shapefile_parts
from tests.support.problems import quick_problem
from tests.support.workbooks import ods, xls

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 40))
MOST_CPU_SECONDS = 20
SCRAPS = [
    *[
        b"",
        b",",
        b";",
        b'"',
        b"\n",
        b"-",
        b" ",
        b":",
        b"/",
        b"\xff",
        b"\0",
        b"\xff\xff\xff\x7f",
        b"[]",
        b"null",
    ],
    *[
        b"0",
        b"-1",
        b"1e300",
        b"1e-300",
        b"9" * 30,
        b"nan",
        b"0:00",
        b"25:61",
        b"$",
        b"A",
        b"Total",
        b"x" * 700,
    ],
    *[b"from", b"line", b"hour", b"period", b"trips per 0 min", b"time (mm:ss)", "²é".encode()],
]
OPTIONS = [
    *[{}] * 8,
    {"periods": "am=7-9,pm=22-2"},
    {"demand_scale": 0.1, "crs": "EPSG:25832"},
    {"units": "minutes=mm:ss,passengers=per_period,frequency=seconds"},
    {"columns": "from=#2,to=#1,passengers=#3,stops=#2"},
    {"route_choice": True},
]
KINDS = [
    "stops",
    "edges",
    "lines",
    "line_stops",
    "line_edges",
    "line_details",
    "fleet",
    "demand",
    "matrix",
    "periods",
]


@cache
def samples():
    feed = Feed().both_ways("ABC", starts=[420, 480]).run("CDEC", starts=[430])
    feed.add("frequencies", "trip_id,start_time,end_time,headway_secs", "t5,7:00:00,9:00:00,600")
    network = {"stops.csv": STOPS, "edges.csv": EDGES}
    served = network | {"lines.csv": "line,stops,headway\n1,A-B-C-D,10\n"}
    sheets = {
        "edges": [["from", "to", "minutes"], ["A", "B", 2]],
        "od": [["", "A", "B"], ["A", 0, 1], ["B", 2, 0]],
    }
    stops = [point(n, id=id) for n, id in enumerate("ABC")]
    streets = [path((0, 0), (0.5, 0.1), (1, 0), minutes=2), path((1, 0), (2, 0), minutes=3)]
    return {
        "tables": TOWN
        | {
            "lines.csv": "line,stops,system,headway,capacity\n1,A-B-C-D,tram,10,100\n2,B-C,bus,5,60\n",
            "fleet.csv": "type,seats,standing,number,price\ntram,60,140,5,$9\nbus,30,50,9,$4\n",
        },
        "hours": served
        | {
            "od.csv": "date,hour,from,to,trips\n2026-03-02,7,A,C,5\n"
            "2026-03-03,8:00,A,D,6\n2026-03-03,9-11,B,A,1\n",
            "periods.csv": "period,start,end\nam,7:00,9:00\nday,9:00,16:00\n",
        },
        "services": served
        | {
            "service.csv": "line,period,vehicle type,vehicles,cycle,frequency\n"
            "1,am,bus,2,0:30,4\n1,pm,bus,,25,5 min\n",
            "od.csv": "from,to,trips_am,trips_pm\nA,C,5,6\nB,A,1,\n",
        },
        "timed lines": {
            "a.csv": "line,direction,stop,time,km\n"
            "1,0,A,0:00,0\n,,B,2:30,1\n,,C,4:00,3\n,1,C,,\n,,A,3:00,2\n",
            "b.csv": "line,from,to,minutes,order\n2,C,D,3,1\n2,D,E,2,2\n",
            "c.csv": "line,stop 1,stop 2,stop 3\n3,B,C,D\n",
        },
        "matrices": network
        | {
            "od.csv": "Trips\n,A,B,C,Total\nA,-,5,6,11\nB,1,-,2,3\nC,4,4,-,8\n",
            "skim.csv": ",A,B,C\nA,0,2.5,6.5\nB,2.5,0,4\nC,6.5,4,0\n",
            "codes.csv": "code,stop_id,name\nx,A,Mill\n",
        },
        "route sets": {"links.txt": "from to minutes\n1 2 3\n2 3 4\n", "sets.txt": "Old\n2\n1-2-3\n3-2\n"},
        "problem": {"problem.json": json.dumps(quick_problem())},
        "zip": {"town.zip": zipped({"inner.zip": zipped(TOWN)}, zipfile.ZIP_STORED)},
        "xlsx": {"a.xlsx": workbook(**sheets)},
        "ods": {"a.ods": ods(**sheets)},
        "xls": {"a.xls": xls(**sheets)},
        "gtfs": feed.files,
        "lintim": DATASET | {"Line-Concept.lin": "1;1;1;4\n1;2;2;4\n"},
        "geojson": {"stops.geojson": geojson(stops), "edges.geojson": geojson(streets)},
        "shapefile": shapefile_parts("stops", stops) | shapefile_parts("edges", streets),
        "geopackage": {"town.gpkg": geopackage({"stops": stops, "edges": streets})},
        "visum": served | {"zones.csv": ZONES, "a.mtx": next(iter(TEXTS.values())), "b.mtx": binary()},
        "omx": served | {"zones.csv": ZONES, "a.omx": omx({"trips": MATRIX}, zone=[10, 20, 30])},
        "counts": served | {"counts.csv": "stop,hour,boardings,alightings\nA,7,50,5\nB,7,20,30\nD,7,5,40\n"},
        "population": served | {"grid.csv": "id,lon,lat,population,jobs\na,13,49,500,9\nb,13.03,49,80,700\n"},
    }


def damaged(name, raw, draw):
    if name.endswith((".xlsx", ".ods")) and zipfile.is_zipfile(io.BytesIO(raw)):
        # Damage to the packed bytes would never get past the zip's checksum.
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            parts = {part: archive.read(part) for part in archive.namelist()}
        part = draw.choice([part for part in parts if re.search("sheet|content|Strings", part)])
        return zipped(parts | {part: damaged(part, parts[part], draw)})
    harm, at, scrap = draw.random(), draw.randrange(len(raw) + 1), draw.choice(SCRAPS)
    words = list(re.finditer(rb"[\w.]+", raw))
    if harm < 0.5 and words and b"\0" not in raw:
        word = draw.choice(words)
        return raw[: word.start()] + scrap + raw[word.end() :]
    if harm < 0.6:
        lines = raw.split(b"\n")
        return b"\n".join(draw.choices(lines, k=len(lines)) if harm < 0.53 else lines[:-2] + lines[1:2])
    return raw[:at] + scrap + raw[at + draw.choice([len(scrap)] * 3 + [0, 12]) :]


@pytest.fixture
def cpu_limit():
    def stop(*_):
        pytest.fail("The import hangs.")

    before = signal.signal(signal.SIGVTALRM, stop)
    yield lambda: signal.setitimer(signal.ITIMER_VIRTUAL, MOST_CPU_SECONDS)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, before)


def attempt(format, seed):
    draw = random.Random(f"{format} {seed}")
    files = {name: as_bytes(content) for name, content in samples()[format].items()}
    for name in draw.choices(sorted(files), k=draw.choice([1, 1, 2, 3])):
        files[name] = damaged(name, files[name], draw)
    overruled = {"kinds": f"{name}={draw.choice(KINDS)}"} if draw.random() < 0.1 else {}
    return files, draw.choice(OPTIONS) | overruled


@pytest.mark.parametrize("format", samples())
def test_damage_gives_a_valid_problem_or_a_refusal(format, cpu_limit):
    assert imported(samples()[format]).problem["edges"]
    refused = 0
    for seed in range(ROUNDS):
        files, options = attempt(format, seed)
        cpu_limit()
        try:
            imported(files, **options).model_dump_json()
        except FormatError:
            refused += 1
    assert refused
