"""One list of features, saved as GeoJSON, as a shapefile or as a GeoPackage."""

import io
import json
import sqlite3
import struct
from contextlib import closing

import pyproj
import shapefile
import shapely
from shapely.geometry import mapping, shape


def feature(kind, coordinates, /, **properties):
    geometry = {"type": kind, "coordinates": coordinates} if kind else None
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def spot(east, north=0):
    """Steps of about 715 m east and 1,110 m north."""
    return [round(9 + east / 100, 7), round(50 + north / 100, 7)]


def point(east, north=0, /, **properties):
    return feature("Point", spot(east, north), **properties)


def path(*places, **properties):
    return feature("LineString", [spot(*place) for place in places], **properties)


def projected(features, code):
    move = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    moved = (shapely.transform(shape(f["geometry"]), move, interleaved=False) for f in features)
    return [f | {"geometry": mapping(geometry)} for f, geometry in zip(features, moved, strict=True)]


def geojson(features, code=None):
    crs = {"crs": {"type": "name", "properties": {"name": f"EPSG:{code}"}}} if code else {}
    return json.dumps({"type": "FeatureCollection", "features": features, **crs}).encode()


def _columns(features):
    return list(dict.fromkeys(key for f in features for key in f["properties"]))


def shapefile_parts(name, features, code=4326, encoding="utf-8"):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        for column in _columns(features):
            numeric = any(type(f["properties"].get(column)) in (int, float) for f in features)
            writer.field(column[:10], *(("N", 20, 6) if numeric else ("C", 120)))
        for f in features:
            writer.shape(json.loads(json.dumps(f["geometry"])))
            values = map(f["properties"].get, _columns(features))
            writer.record(*("" if value is None else value for value in values))
    files = {f"{name}.{suffix}": content.getvalue() for suffix, content in parts.items()}
    return files | ({f"{name}.prj": pyproj.CRS(code).to_wkt("WKT1_ESRI").encode()} if code else {})


def blob(geometry, **how):
    envelope = struct.pack("<4d", 0, 0, 0, 0)
    return b"GP\0\3\0\0\0\0" + envelope + shapely.to_wkb(shape(geometry), **{"flavor": "iso"} | how)


def geopackage(layers, code=4326, then=""):
    """`then` is SQL that alters it."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            """PRAGMA page_size = 512;
            CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
            CREATE TABLE gpkg_contents (table_name, data_type);"""
        )
        database.execute(
            "INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, 'undefined')",
            (code or -1, "EPSG" if code else "NONE", code),
        )
        for name, features in layers.items():
            table, columns = '"{}"'.format(name.replace('"', '""')), _columns(features)
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?)", (name, code or -1))
            names = "".join(f', "{column}"' for column in columns)
            database.execute(f"CREATE TABLE {table} (fid INTEGER PRIMARY KEY, geom{names})")
            rows = [
                [f["geometry"] and blob(f["geometry"]), *map(f["properties"].get, columns)] for f in features
            ]
            database.executemany(f"INSERT INTO {table} VALUES (NULL, ?{', ?' * len(columns)})", rows)
        database.executescript(then)
        return database.serialize()
