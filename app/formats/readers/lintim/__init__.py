"""A LinTim dataset: the .giv files of its basis folder, its Config.cnf and any line concept."""

from app.formats.lintim_terms import LAYOVER_SETTING, PERIOD_MINUTES
from app.formats.readers.demand import add_trips
from app.formats.readers.draft import ALL_DAY, Draft
from app.formats.readers.lintim.folder import Folder, dataset_files
from app.formats.readers.lintim.line_pool import Pool
from app.formats.readers.lintim.network import Network, drop_impossible_bounds
from app.formats.sources import Source

__all__ = ["Dataset", "dataset_files", "drop_impossible_bounds"]


class Dataset:
    def __init__(self, sources: list[Source], draft: Draft) -> None:
        self.draft, self.folder = draft, Folder(sources, draft)

    def read(self, codes: dict[str, str]) -> None:
        draft, folder, config = self.draft, self.folder, self.folder.config
        network = Network(folder)
        if "config.cnf" not in folder.files:
            ways = "one-way" if network.directed else "two-way"
            message = (
                f"There is no Config.cnf, so a minute has {network.units_per_minute:g} time units, a period "
                f"{network.period_minutes:g} minutes, and edges are {ways}."
            )
            draft.warn("default_config", message)
        draft.name = config["ptn_name"].cells[1] if "ptn_name" in config else None
        if "gen_passengers_per_vehicle" in config:
            draft.usual_capacity = folder.setting("gen_passengers_per_vehicle", 1)
        if LAYOVER_SETTING in config and draft.use("layover_minutes") is None:
            draft.layover_minutes = config[LAYOVER_SETTING].amount(1, "the layover")
        if network.period_minutes != 60:
            draft.meta[PERIOD_MINUTES] = network.period_minutes
        network.read_stops()
        network.read_edges()
        network.read_loads()
        Pool(network).read()
        rows = folder.rows("od.giv", 3)
        trips = [(row.row, row.id(0), row.id(1), row.number(2) * network.per_hour, ALL_DAY) for row in rows]
        if any(entry[3] for entry in trips):
            name = folder.files["od.giv"].name
            add_trips(trips, name, lambda row: f"{name}, row {row}", codes, draft)
        folder.report_unused()
