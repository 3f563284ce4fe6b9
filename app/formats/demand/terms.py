"""The vocabulary as sets of single words, to find within headings such as TotPop2011 or avg_weekday_ons."""

from app.formats.readers.tables import vocabulary as v
from app.formats.readers.tables.headings import key_of, listed


def _words(*entries: str) -> frozenset[str]:
    return frozenset(key_of(word) for entry in entries for word in listed(entry))


ID = _words(v.ID, v.CODE, "key geoid")
NAME = _words(v.NAME, "label title")
ROW_NUMBER = _words(v.ROW_NUMBER)
PLAIN = _words(v.FILLERS, v.COUNT, v.ALL, v.CONNECTIVES)
"""They leave the meaning of a heading as it is."""

ZONE = _words(v.ZONE, v.ZONES)
POPULATION = _words(v.POPULATION)
JOBS = _words(v.JOBS)
NO_HEAD_COUNT = _words(v.NO_HEAD_COUNT, v.CODE, "id name")
VALUE = _words(v.AMOUNT, v.CELL_VALUE, v.COUNT) - {"number", "numero"}

STOP = _words(v.STOP, v.TITLES["stops"], "stopid stoppoint platform atco naptan hst haltepunkt")
ABOUT_A_STOP = _words(v.ORDER, "lat lon time type")
NO_STOP = _words(v.LINE, v.DIRECTION, v.DATE, v.PERIOD, "trip agency vehicle")
BOARDINGS, ALIGHTINGS = _words(v.BOARDINGS), _words(v.ALIGHTINGS)
ON, OFF = _words(v.ON), _words(v.OFF)
"""Boardings and alightings only where both are there."""
RIDERS = _words(v.RIDERS)
NO_PASSENGERS = _words(v.NO_PASSENGERS)
WEEKDAY, WEEKEND = _words(v.WORKDAY, "wkd wkdy pracovni pracovny"), _words(v.OTHER_DAY)

TRANSIT = _words(v.TRANSIT, "put public trn")
TRIPS = _words(v.TRIPS, "od")
ALL_MODES = _words(v.ALL, "total")
SKIM = _words(v.NOT_TRIPS, "tt ivt ivtt ovt jrt directdist wait xfers transfers")
