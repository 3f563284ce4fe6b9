"""Small files to import, written in the tests themselves."""

import io
import zipfile

import xlsxwriter

from app.formats.importing import import_files
from schemas import read_problem
from schemas.importing import ImportOptions
from schemas.reading import read_evaluation
from solvers.solving import evaluate

STOPS = (
    "id,name,lon,lat\nA,Nádraží,13.0,49.0\nB,Market,13.01,49.0\nC,Hospital,13.02,49.0\nD,Mill,13.03,49.0\n"
)
EDGES = "from,to,minutes\nA,B,2.5\nB,C,4\nC,D,3\n"
DEMAND = "from,to,passengers\nA,D,1200\nC,B,35.5\n"
TOWN = {"stops.csv": STOPS, "edges.csv": EDGES, "demand.csv": DEMAND}


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def imported(files, limits=None, **options):
    named = [(name, as_bytes(content)) for name, content in files.items() if content is not None]
    result = import_files(named, ImportOptions(**options), limits)
    read_problem(result.problem)
    return result


def warning(result, code):
    """The message of that warning, or None."""
    return next((notice.message for notice in result.warnings if notice.code == code), None)


def doubts(result):
    return [notice.code for notice in result.warnings if notice.doubt]


def today(result):
    request = read_evaluation({"problem": result.problem, "plan": result.plan})
    return evaluate(request.problem, request.plan)


def headways(figures):
    return {
        (line.id, s.period): s.headway_minutes for line in figures.lines for s in line.services if s.frequency
    }


def kinds_of(result):
    return {reading.name: reading.kind for reading in result.files}


def trips_of(result):
    return {(row["from"], row["to"]): row["passengers"] for row in result.problem["demand"]}


def minutes_of(result):
    return {(edge["from"], edge["to"]): edge["minutes"] for edge in result.problem["edges"]}


def routes_of(result):
    return {line["id"]: (line["stops"], line.get("return_stops")) for line in result.problem["lines"]}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(**sheets):
    """Each sheet is rows of cells, or a function that fills it."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if callable(rows):
                rows(sheet)
                continue
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def _clock(minutes):
    return "" if minutes is None else f"{int(minutes // 60)}:{int(minutes % 60):02}:00"


class Feed:
    """Stops A to H, 730 m apart, and the bus route 1. It runs on the weekdays of March 2026."""

    def __init__(self):
        stops = "".join(f"{id},Stop {id},{13 + i / 100},49,\n" for i, id in enumerate("ABCDEFGH"))
        self.files = {
            "agency.txt": "agency_name\nTown Transit\n",
            "stops.txt": f"stop_id,stop_name,stop_lon,stop_lat,parent_station\n{stops}",
            "routes.txt": "route_id,route_short_name,route_long_name,route_type\nr1,1,Cross Town,3\n",
            "trips.txt": "route_id,service_id,trip_id\n",
            "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n",
            "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
            "start_date,end_date\nweek,1,1,1,1,1,0,0,20260302,20260331\n",
        }
        self.count = 0

    def add(self, table, *rows):
        self.files[f"{table}.txt"] = self.files.get(f"{table}.txt", "") + "".join(f"{row}\n" for row in rows)
        return self

    def run(self, stops, starts=range(420, 540, 15), offsets=None, route="r1", service="week"):
        """Trips over `stops`, 5 minutes apart unless `offsets` says otherwise. Times are minutes."""
        offsets = offsets or [5 * index for index in range(len(stops))]
        for start in starts:
            self.count += 1
            self.add("trips", f"{route},{service},t{self.count}")
            for index, (stop, offset) in enumerate(zip(stops, offsets, strict=True)):
                time = _clock(None if offset is None else start + offset)
                self.add("stop_times", f"t{self.count},{time},{time},{stop},{index + 1}")
        return self

    def both_ways(self, stops, **how):
        return self.run(stops, **how).run(stops[::-1], **how)

    def imported(self, more=None, **options):
        return imported({"feed.zip": zipped(self.files), **(more or {})}, **options)
