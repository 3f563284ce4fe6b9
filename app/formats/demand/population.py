"""Residents and jobs from one or several files, brought onto one set of cells."""

import numpy as np
import shapely

from app.formats.demand.area_tables import AreaTable
from app.formats.demand.areas import Areas
from app.formats.errors import FormatError, some_of
from app.formats.readers.draft import Draft


def populated_cells(tables: list[AreaTable], draft: Draft) -> tuple[Areas, list[AreaTable]]:
    """From the first file with residents and the first with jobs. Also gives the files that were used."""
    homes = next((table for table in tables if table.people), None)
    work = homes if homes and homes.jobs else next((table for table in tables if table.jobs), None)
    maps = [table for table in tables if table.is_placed()]
    if not (homes or maps):
        raise FormatError(f"{tables[0].table.name}: it has neither a column of population nor coordinates.")
    used = list(dict.fromkeys([homes or maps[0], *([work] if work else [])]))
    cells, *others = [_placed(table, maps, used, draft) for table in used[:]]
    for other in others:
        cells = _with_jobs(cells, other)
    if draft.options.demand_column and homes:
        if homes.columns.named("population", option=True) is None:
            cause = f"{homes.table.name} has no such column. It has {some_of(homes.columns.headings, 20)}."
            raise FormatError(f"The option demand_column: {cause}")
        draft.use("demand_column")
    return cells, used


def _placed(table: AreaTable, maps: list[AreaTable], used: list[AreaTable], draft: Draft) -> Areas:
    """A census table has no coordinates: the districts' map has, or else the stops that it names."""
    counted = table.read(with_people=True)
    if table.is_placed():
        table.show_key(counted.key)
        return counted
    choices: list[tuple[AreaTable | None, Areas]] = [(m, m.read(with_people=m in used)) for m in maps]
    choices = choices or [(None, Areas.at_stops(draft))]
    ones = np.ones(len(counted.shapes))
    fits = [
        (fit, own, other, cells, key)
        for own, labels in counted.keys.items()
        for other, cells in choices
        for key, fit in cells.fits(labels, ones).items()
    ]
    fit, own, other, cells, key = max(fits, key=lambda found: found[0], default=(0, "", None, counted, ""))
    if fit < 0.5:
        cause = f"its rows match no column of {maps[0].table.name}" if maps else "it has no coordinates"
        raise FormatError(
            f"{table.table.name}: {cause}. Add its zones, as a layer or a table with lon and lat."
        )
    table.show_key(own)
    if other:
        other.show_key(key)
        used.append(other)
    cells = cells.keyed_by(key)
    numbers = cells.numbers_of(counted.keys[own])
    known = numbers >= 0
    cells.residents, cells.jobs = (
        None if values is None else np.bincount(numbers[known], values[known], len(cells.ids))
        for values in (counted.residents, counted.jobs)
    )
    if not known.all():
        labels = some_of([label for label, found in zip(counted.keys[own], known, strict=True) if not found])
        people = (
            "" if counted.residents is None else f", with {counted.residents[~known].sum():,.0f} residents"
        )
        message = f"{counted.name}: rows that {cells.name} lacks ({(~known).sum():,}) were left out{people}"
        draft.warn("unknown_zones", f"{message}: {labels}.", "/zones", caveat=True)
    if repeats := known.sum() - len(set(numbers[known])):
        message = f"{counted.name}: rows for a zone that has one already ({repeats:,}) were added to it."
        draft.warn("repeated_zones", message, "/zones")
    cells.name = counted.name
    return cells


def _with_jobs(homes: Areas, work: Areas) -> Areas:
    """Each place of work counts for the cell that holds it, or is a cell of its own."""
    if homes.planar != work.planar or work.jobs is None:
        raise FormatError(f"{work.name}: its coordinates are not of the same kind as those of {homes.name}.")
    same = {shape: number for number, shape in enumerate(homes.shapes)}
    cell = np.array([same.get(shape, -1) for shape in work.shapes])
    places, holders = shapely.STRtree(homes.shapes).query(shapely.centroid(work.shapes), "intersects")
    cell[places] = np.where(cell[places] < 0, holders, cell[places])
    apart = cell < 0
    jobs = np.bincount(cell[~apart], work.jobs[~apart], len(homes.shapes))
    ids = [*homes.ids, *(f"jobs {id}" for id, alone in zip(work.ids, apart, strict=True) if alone)]
    return Areas(
        f"{homes.name} and {work.name}",
        np.concatenate([homes.shapes, work.shapes[apart]]),
        homes.planar,
        {"id": ids},
        homes.names + [None] * apart.sum(),
        None if homes.residents is None else np.concatenate([homes.residents, np.zeros(apart.sum())]),
        np.concatenate([jobs, work.jobs[apart]]),
    )
