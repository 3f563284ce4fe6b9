"""Zones, matrices and counts for the towns of files.py, whose stops lie 730 m apart along latitude 49."""

import io
import json

import h5py

from tests.support.files import EDGES, STOPS, Feed, trips_of

NETWORK = {"stops.csv": STOPS, "edges.csv": EDGES}
ZONES = "zone,lon,lat\n10,13.0,49.001\n20,13.015,49.001\n30,13.03,49.001\n"


def town():
    """One bus line from A to H, every 15 minutes."""
    return Feed().both_ways("ABCDEFGH")


def square(lon, lat=49.0, half=0.004):
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    return {"type": "Polygon", "coordinates": [[[lon + x * half, lat + y * half] for x, y in corners]]}


def layer(*features):
    """Of (geometry, properties)."""
    features = [{"type": "Feature", "geometry": drawn, "properties": given} for drawn, given in features]
    return json.dumps({"type": "FeatureCollection", "features": features})


def omx(matrices, **lookups):
    """A matrix is its rows, or a function that makes it in the group /data."""
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        data, lookup = file.create_group("data"), file.create_group("lookup")
        for name, rows in matrices.items():
            rows(data, name) if callable(rows) else data.create_dataset(name, data=rows, compression="gzip")
        for name, labels in lookups.items():
            lookup[name] = labels
    return content.getvalue()


def total(result):
    return sum(trips_of(result).values())


def sums(result, end):
    """The trips by origin (0) or destination (1)."""
    found = {}
    for pair, trips in trips_of(result).items():
        found[pair[end]] = found.get(pair[end], 0) + trips
    return found


def walks_of(result):
    return {(walk["from"], walk["to"]): walk["minutes"] for walk in result.problem["walks"]}


def caveat_of(result, code):
    return next(caveat for caveat in result.problem["caveats"] if caveat["code"] == code)


def reading(result, name):
    return next(file for file in result.files if file.name == name)


def fields_of(result, name):
    return {column.field: column.heading for column in reading(result, name).columns if column.field}
