"""A dataset's files as rows of cells, and its settings."""

import posixpath
from collections.abc import Iterator

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Draft, loosely
from app.formats.readers.text import read_text
from app.formats.sources import Source

SUFFIXES = (".giv", ".geo", ".cnf", ".lin", ".tim", ".sta")
# Later files override earlier ones, as the usual Config.cnf includes them.
_CONFIGS = ("global-config.cnf", "config.cnf", "state-config.cnf", "private-config.cnf", "after-config.cnf")
MOST_INCLUDES = 20


class Row:
    def __init__(self, name: str, number: int, cells: list[str]) -> None:
        self.name, self.row, self.cells = name, number, cells

    @property
    def place(self) -> str:
        return f"{self.name}, row {self.row}"

    def fault(self, cause: str) -> FormatError:
        return FormatError(f"{self.place}: {cause}")

    def id(self, index: int) -> str:
        return loosely(self.cells[index])

    def number(self, index: int) -> float:
        try:
            if 0 <= abs(value := float(self.cells[index].replace(",", "."))) < 1e15:
                return value
        except ValueError:
            pass
        raise self.fault(f"{quoted(self.cells[index])} is not a number.")

    def amount(self, index: int, what: str) -> float:
        if (value := self.number(index)) < 0:
            raise self.fault(f"{what} must not be negative, as {value:g} is.")
        return value


def dataset_files(sources: list[Source]) -> list[Source]:
    """The files of the dataset among `sources`, if there is one."""
    marks = [source for source in sources if source.path.name == "edge.giv"]
    if len(marks) > 1:
        raise FormatError(f"{marks[1].name}: this is a second LinTim dataset. Import one at a time.")
    files = [source for source in sources if source.path.suffix in SUFFIXES]
    if not marks and (lone := [source for source in files if source.path.suffix == ".giv"]):
        raise FormatError(f"{lone[0].name}: a LinTim dataset also needs Edge.giv.")
    return files if marks else []


class Folder:
    def __init__(self, sources: list[Source], draft: Draft) -> None:
        self.sources, self.draft = sources, draft
        home = next(source.path.parent for source in sources if source.path.name == "edge.giv").parts

        def nearness(source: Source) -> tuple[int, int]:
            parts = source.path.parent.parts
            return len(posixpath.commonprefix([home, parts])), -len(parts)

        # Of two files with one name, the one beside Edge.giv counts, not a backup's.
        self.files = {source.path.name: source for source in sorted(sources, key=nearness)}
        self.read: set[Source] = set()
        self.config: dict[str, Row] = {}
        for name in _CONFIGS:
            if name in self.files:
                self._configure(self.files[name], depth=0)

    def _configure(self, source: Source, depth: int) -> None:
        if source in self.read or depth > MOST_INCLUDES:
            return
        for row in self._rows(source, 2):
            if row.id(0) not in ("include", "include_if_exists"):
                self.config[row.id(0)] = row
            elif (name := posixpath.basename(row.id(1))) in self.files and name.endswith(".cnf"):
                self._configure(self.files[name], depth + 1)

    def setting(self, name: str, default: float) -> float:
        if name not in self.config:
            return default
        if (value := self.config[name].number(1)) < 1e-9:
            raise self.config[name].fault(f"{name} must be more than 0.")
        return value

    def rows(self, name: str, width: int) -> Iterator[Row]:
        return self._rows(self.files[name], width) if name in self.files else iter(())

    def _rows(self, source: Source, width: int) -> Iterator[Row]:
        self.read.add(source)
        settings, count = source.path.suffix == ".cnf", 0
        self.draft.report(source.name, "lintim")
        for number, line in enumerate(read_text(source, self.draft).splitlines(), start=1):
            cells = [cell.strip().strip('"') for cell in line.partition("#")[0].split(";")]
            if not any(cells) or (settings and len(cells) < width):
                continue
            row = Row(source.name, number, cells)
            if len(cells) < width:
                raise row.fault(f"there must be {width} cells with semicolons between them.")
            # A spreadsheet may have taken the # off the header.
            if settings or count or any(character.isdigit() for character in "".join(cells)):
                count += 1
                yield row
        self.draft.report(source.name, "lintim", rows_used=count, rows_dropped=0)

    def leave_out(self, name: str, rows: list[Row], cause: str) -> None:
        """Rows of a file that has been read to its end."""
        if rows:
            self.draft.warn(
                "rows_left_out", f"{rows[0].place}: {cause} Such rows ({len(rows)}) were left out."
            )
            reading = self.draft.readings[self.files[name].name]
            reading.rows_used = (reading.rows_used or 0) - len(rows)
            reading.rows_dropped = (reading.rows_dropped or 0) + len(rows)

    def report_unused(self) -> None:
        unused = [source for source in self.sources if source not in self.read]
        for source in unused:
            self.draft.report(source.name, "skip", note="Line planning needs nothing from it.")
        twice = {source.path.name for source in self.read}
        if names := [s.name if s.path.name in twice else s.name.rpartition("/")[2] for s in unused]:
            self.draft.warn("file_skipped", f"These files of the dataset are not used: {some_of(names, 12)}.")
