"""A table of stops."""

from collections.abc import Iterable

from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Draft, Item
from app.formats.readers.places import on_earth, to_lon_lat
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import text_of
from app.formats.readers.tables.headings import has_word
from app.formats.readers.tables.numbers import is_number
from app.formats.readers.tables.records import Records


def read_stops(records: Records, draft: Draft) -> None:
    stops = []
    codes = [i for i in records.header.free() if has_word(records.header.headings[i], vocabulary.CODE)]
    for record in records:
        id = record.id("id")
        if id in draft.stops:
            raise record.fault(f"the stop {quoted(id)} is already in {draft.stops[id].place}.")
        fields = {axis: record.number(axis) for axis in ("lon", "lat", "x", "y")}
        terminal = None if record.flag("terminal") in (None, True) else False
        draft.stops[id] = Item(
            record.place, {"id": id, "name": record.text("name"), **fields, "terminal": terminal}
        )
        stops.append(draft.stops[id])
        # Numbers could be taken for other stops' ids.
        others = (text_of(record.cells[index]) for index in codes if index < len(record.cells))
        draft.stop_aliases += [(code, id) for code in others if code and not is_number(code)]
    if records.table.row_word == "row":  # A layer's reader has dealt with its coordinates.
        _settle_coordinates(stops, records.table.name, draft)


def _settle_coordinates(stops: list[Item], name: str, draft: Draft) -> None:
    placed = [stop for stop in stops if "lon" in stop and "lat" in stop]
    if placed and all(
        abs(stop["lat"]) > 90 and on_earth(stop["lat"], stop["lon"]) and stop["lat"] % 1 for stop in placed
    ):
        for stop in placed:
            stop["lon"], stop["lat"] = stop["lat"], stop["lon"]
        draft.warn(
            "coordinates_swapped", f"{name}: no latitude is above 90, so lon and lat were swapped.", "/stops"
        )
    off_earth = [stop for stop in placed if not on_earth(stop["lon"], stop["lat"])]
    if off_earth and 2 * len(off_earth) < len(placed):
        stop = off_earth[0]
        raise FormatError(
            f"{stop.place}: {stop['lat']:g} and {stop['lon']:g} are not a latitude and a longitude."
        )
    # No town has all its stops on whole degrees: these are a drawing's coordinates.
    on_a_grid = len(placed) > 3 and all(stop[axis] % 1 == 0 for stop in placed for axis in ("lon", "lat"))
    if off_earth or on_a_grid:
        for stop in placed:
            stop["x"], stop["y"] = stop.pop("lon"), stop.pop("lat")
        if not draft.options.crs:
            message = f"{name}: lon and lat are not degrees, so they were read as planar x and y."
            draft.warn("planar_coordinates", f"{message} Set crs to put them on the map.", "/stops")
    project(stops, draft)


def project(stops: Iterable[Item], draft: Draft) -> None:
    """Gives planar stops their degrees, by the option crs."""
    planar = [stop for stop in stops if "x" in stop and "y" in stop and "lon" not in stop]
    if planar and (crs := draft.use("crs")):
        convert = to_lon_lat(crs, "The option crs")
        for stop in planar:
            stop["lon"], stop["lat"] = convert(stop.pop("x"), stop.pop("y"), stop.place)
