"""Takes the files that hold such demand, and reads the best of them: trips, else counts, else population."""

from functools import cache, cached_property

import numpy as np

from app.formats.demand import terms
from app.formats.demand.area_tables import AreaTable
from app.formats.demand.column_choice import words_in
from app.formats.demand.counts import Counts, StopMatcher
from app.formats.demand.from_counts import estimate_from_counts
from app.formats.demand.gravity import estimate_from_population
from app.formats.demand.gtfs_ride import Ride
from app.formats.demand.model_files import ModelFiles
from app.formats.demand.population import populated_cells
from app.formats.demand.sorting import Candidate, Sorted, sort
from app.formats.demand.trip_list import TripList
from app.formats.demand.zone_trips import add_zone_trips
from app.formats.errors import FormatError, some_of
from app.formats.readers import loads
from app.formats.readers.demand import add_trips, drop_rows, entries_of, tells_its_time, warn_of_the_hour
from app.formats.readers.draft import Draft, loosely
from app.formats.readers.gis import Layer
from app.formats.readers.gis.exported import is_exported
from app.formats.readers.route_choice import settle_route_choice
from app.formats.readers.tables.grid import Table
from app.formats.readers.tables.matrix import Matrix
from app.formats.readers.tables.overrules import is_called
from app.formats.readers.tables.records import Records
from app.formats.sources import Source

ALIKE = 0.8


class Claims:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.files = ModelFiles([], draft)
        self.found = Sorted()
        self.used: list[Table] = []
        self.areas_of = cache(lambda table: table.read(with_people=False))

    def take_sources(self, sources: list[Source]) -> list[Source]:
        """Of all files, those in a format of demand's own. No other reader sees them."""
        self.files = ModelFiles(sources, self.draft)
        return self.files.taken

    def take(self, tables: list[Table], layers: list[Layer]) -> list[Table | Layer]:
        """Of all tables, sheets and layers, those that hold such demand and nothing of the network."""
        candidates = [
            Candidate(table, None, self.draft) for table in [*tables, *self.files.lists] if table.rows
        ]
        candidates += [
            Candidate(layer.table(), layer, self.draft) for layer in layers if not is_exported(layer)
        ]
        self.found = sort(candidates, self.files.has_network, bool(self.files.matrices))
        taken = [candidate.layer or candidate.table for candidate in self.found.taken]
        if unread := [table.name for table in self.files.lists if table not in taken]:
            cause = "Of Visum's lists, only pairs of zones, zones and counts at stops are read."
            self.draft.warn("file_skipped", f"{some_of(unread)}: not read. {cause}")
            for name in unread:
                self.draft.report(name, "skip", note=cause)
        return taken

    def offers(self, name: str) -> bool:
        return any(is_called(table, name) for table in self._tables())

    def zone_labels(self) -> set[str]:
        """Whatever a table of trips may call the zones."""
        tables = (table for table in self.found.areas if table.is_placed())
        return {loosely(text) for table in tables for key in table.keys for text in table.columns.texts(key)}

    def read(self, codes: dict[str, str], chosen: Records | Matrix | None) -> bool:
        """Once the network and today's service are read. True if it took the `chosen` table of trips."""
        self.codes = codes
        took = False
        wanted = self.draft.options.sheet
        if chosen and self._maps():
            listed = TripList.of_entries(
                chosen.table.name, chosen.table.place, entries_of(chosen, self.draft)
            )
            listed.per_hour = tells_its_time(chosen, self.draft)
            origin = chosen.heading("from") if isinstance(chosen, Records) else ""
            took = self._add_between_zones(listed, says_stops=bool(words_in(origin) & terms.STOP))
        elif not chosen:
            named = [table for table in self._tables() if wanted and is_called(table, wanted)]
            if named:
                self.draft.use("sheet")
            self._read_best(named or self._tables(), asked=bool(named))
        self._report_unused(chosen.table.name if chosen else self.used[0].name if self.used else None)
        # Each of a shared table's two readers has called the other's columns unused.
        twice = tuple(f"{table.name}:" for table in self.found.shared if table in self.used)
        self.draft.warnings = [
            notice
            for notice in self.draft.warnings
            if not (notice.code == "unused_columns" and notice.message.startswith(twice))
        ]
        return took

    @cached_property
    def stops(self) -> StopMatcher:
        return StopMatcher(self.codes, self.draft)

    def _tables(self) -> list[Table]:
        files, found = self.files, self.found
        return [
            each.table for kind in (files.matrices, found.counts, files.rides, found.areas) for each in kind
        ]

    def _maps(self) -> list[AreaTable]:
        maps = [
            table for table in self.found.areas if table.is_placed() and table.table not in self.found.shared
        ]
        return sorted(maps, key=lambda table: not table.has_polygons())

    def _read_best(self, tables: list[Table], asked: bool) -> None:
        draft = self.draft
        allowed = set(tables)
        if not asked and (draft.trips or loads.has_loads(draft)):
            # A column among the stops' does not outweigh the network's own loads, nor an estimate its trips.
            allowed -= set(self.found.shared)
            allowed &= {matrix.table for matrix in self.files.matrices} if draft.trips else allowed
        for matrix in (matrix for matrix in self.files.matrices if matrix.table in allowed):
            return self._add(matrix.table, matrix.read(self._fit))
        for counted in (counted for counted in self.found.counts if counted.table in allowed):
            return self._add(counted.table, counted.read(self.stops))
        for ride in (ride for ride in self.files.rides if ride.table in allowed):
            try:
                return self._add(ride.table, Ride(ride.files, ride.table.title, draft).read(self.stops))
            except FormatError as error:
                if asked:
                    raise
                # The feed is a problem without its counts too.
                self._undo()
                draft.warn("counts_not_used", f"{error} The feed was read without these counts.", doubt=True)
        areas = [table for table in self.found.areas if table.table in allowed]
        if any(table.people or table.title_says_people for table in areas) or (
            areas and self._maps() and draft.options.trips_per_hour
        ):
            others = [table for table in self._maps() if table not in areas]
            cells, used = populated_cells(areas + others, draft)
            self._begin("population", [table.table for table in used])
            estimate_from_population(cells, draft)
        return None

    def _begin(self, origin: str, tables: list[Table]) -> None:
        self.draft.trips.clear()
        self.draft.demand_origin = origin
        self.used += tables
        settle_route_choice(self.draft, by_default=True)

    def _undo(self) -> None:
        self.draft.trips.clear()
        self.draft.demand_origin = self.draft.route_choice = None
        self.used.clear()

    def _add(self, table: Table, demand: Counts | TripList) -> None:
        if isinstance(demand, Counts):
            self._begin("counts", [table])
            estimate_from_counts(demand, self.draft)
            self._warn_of_the_hour(demand)
            return
        self.used.append(table)
        if self.draft.use("rows_are_destinations"):
            demand.origins, demand.destinations = demand.destinations, demand.origins
        if not self._add_between_zones(demand):
            self._add_between_stops(demand, of_a_model=any(table is m.table for m in self.files.matrices))

    def _add_between_stops(self, listed: TripList, of_a_model: bool) -> None:
        draft = self.draft
        advice = "If its ends are zones, add them, as a layer or a table with their ids, lon and lat."
        draft.trips.clear()
        if of_a_model and not self.stops.fit(listed.labels):
            raise FormatError(f"{listed.name}: the network has no stop {some_of(listed.labels)}. {advice}")
        drop_rows(
            listed.name, add_trips(listed.entries(), listed.name, listed.place, self.codes, draft), draft
        )
        if of_a_model:
            draft.warn("ends_guessed", f"{listed.name} was read as trips between stops. {advice}", "/demand")
        self._warn_of_the_hour(listed)

    def _fit(self, labels: list[str]) -> float:
        ones = np.ones(len(labels))
        return max(self.stops.fit(labels), self._best_zones(labels, ones)[0]) if labels else 0

    def _best_zones(self, labels: list[str], weights: np.ndarray) -> tuple[float, AreaTable | None, str]:
        """The share of the weight that they hold, their table, and its column of ids."""
        fits = [
            (fit, table, key)
            for table in self._maps()
            for key, fit in self.areas_of(table).fits(labels, weights).items()
        ]
        return max(fits, key=lambda found: found[0], default=(0, None, ""))

    def _add_between_zones(self, listed: TripList, says_stops: bool = False) -> bool:
        """False if its ends are stops."""
        weights = listed.by_label()
        fit, table, key = self._best_zones(listed.labels, weights)
        as_stops = self.stops.fit(listed.labels, weights)
        # Small numbers are ids of zones and stops alike, and a model has a few zones beyond its map.
        unclear = min(fit, as_stops) >= ALIKE * max(fit, as_stops) > 0
        by_row_number = bool(words_in(key) & terms.ROW_NUMBER) and as_stops >= fit
        if table is None or ((says_stops or by_row_number) if unclear else as_stops > fit):
            return False
        cells = self.areas_of(table)
        table.show_key(key)
        self._begin("zones", [table.table])
        scale = self.draft.use("demand_scale") or 1
        drop_rows(listed.name, add_zone_trips(listed, cells.keyed_by(key), self.draft, scale), self.draft)
        if unclear:
            message = (
                f"{listed.name}: its ends could be stops, and were read as the zones of {cells.name}. "
                "If they are stops, leave that file out."
            )
            self.draft.warn("ends_guessed", message, "/demand", caveat=True)
        self._warn_of_the_hour(listed)
        return True

    def _warn_of_the_hour(self, demand: Counts | TripList) -> None:
        if not demand.per_hour:
            warn_of_the_hour(demand.name, self.draft, demand.seems_daily)

    def _report_unused(self, source: str | None) -> None:
        idle = [table for table in self._tables() if table not in [*self.used, *self.found.shared]]
        cause = f"The demand is from {source}." if source else "Zones need trips between them, or residents."
        if self.draft.trips and not source:
            cause = "The demand is from OD.giv."
        for table in idle:
            rows = {"rows_used": 0, "rows_dropped": len(table.rows) - 1, "first_rows": table.preview()}
            self.draft.report(table.name, "skip", note=cause, **rows if table.rows else {})
        if idle:
            advice = " Set sheet to choose another source." * bool(source)
            names = ", ".join(table.name for table in idle[:10])
            self.draft.warn(
                "several_demands" if source else "file_skipped",
                f"Not used: {names}. {cause}{advice}",
                "/demand",
            )
