"""The files to import. A zip's members are read in memory, never unpacked to a path."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO

from app.formats.errors import FormatError, TooLarge

MB = 2**20
MOST_ZIP_DEPTH = 2
# Timetables shrink about 20 times. Beyond this ratio, a large member is nothing but padding.
MOST_COMPRESSION = 300
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError)


@dataclass(frozen=True)
class Limits:
    unpacked_bytes: int = 1024 * MB
    """All that is read out of zips and workbooks."""
    file_bytes: int = 128 * MB
    """One file that must be held whole. GTFS stop times are streamed instead."""
    files: int = 5000
    cells: int = 10_000_000
    """In one table."""


class Budget:
    """What one import has used of its limits."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.unpacked = 0
        self.files = 0

    def count_files(self, name: str, count: int) -> None:
        self.files += count
        if self.files > self.limits.files:
            raise TooLarge(f"{name}: there are more than {self.limits.files:,} files.")

    def unpack(self, name: str, member: zipfile.ZipInfo) -> None:
        """zipfile stops at the declared size, so the declaration can be trusted."""
        if member.flag_bits & 1:
            raise FormatError(f"{name}: it is protected by a password.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise FormatError(f"{name}: its compression method is not read. Zip it again with Deflate.")
        if member.file_size > max(10 * MB, MOST_COMPRESSION * member.compress_size):
            raise TooLarge(f"{name}: it unpacks to more than {MOST_COMPRESSION} times its size.")
        self.unpacked += member.file_size
        if self.unpacked > self.limits.unpacked_bytes:
            raise TooLarge(f"{name}: the files unpack to more than {self.limits.unpacked_bytes:,} bytes.")

    def count_cells(self, name: str, cells: int) -> None:
        if cells > self.limits.cells:
            raise TooLarge(f"{name}: the table has more than {self.limits.cells:,} cells.")


class Source:
    """One file, given by itself or inside a zip."""

    def __init__(
        self, name: str, content: bytes | tuple[zipfile.ZipFile, zipfile.ZipInfo], budget: Budget
    ) -> None:
        self.name = "".join(c if c.isprintable() else "?" for c in name.replace("\\", "/")[-300:])
        self.path = PurePosixPath(self.name.lower())
        self.content = content
        self.budget = budget
        self.charged = False

    @contextmanager
    def stream(self) -> Iterator[IO[bytes]]:
        if isinstance(self.content, bytes):
            yield io.BytesIO(self.content)
            return
        archive, member = self.content
        if not self.charged:
            self.budget.unpack(self.name, member)
            self.charged = True
        with _zip_errors(self.name, OSError, ValueError):
            stream = archive.open(member)
        with _zip_errors(self.name), stream:
            yield stream

    def head(self) -> bytes:
        with self.stream() as stream:
            return stream.read(4096)

    def read(self) -> bytes:
        size = len(self.content) if isinstance(self.content, bytes) else self.content[1].file_size
        if size > self.budget.limits.file_bytes:
            raise TooLarge(f"{self.name}: it is larger than {self.budget.limits.file_bytes:,} bytes.")
        with self.stream() as stream:
            return stream.read(size + 1)

    def members(self) -> list["Source"]:
        raw = self.content if isinstance(self.content, bytes) else self.read()
        # Opening a zip parses its whole directory, so the entries are counted first.
        self.budget.count_files(self.name, raw.count(b"PK\x01\x02"))
        with _zip_errors(self.name, OSError, ValueError):
            archive = zipfile.ZipFile(io.BytesIO(raw))
        files = [item for item in archive.infolist() if not item.filename.endswith(("/", "\\"))]
        return [Source(f"{self.name}/{item.filename}", (archive, item), self.budget) for item in files]


@contextmanager
def _zip_errors(name: str, *more: type[Exception]) -> Iterator[None]:
    broken: tuple[type[Exception], ...] = (*_BROKEN_ZIP, *more)
    try:
        yield
    except broken:
        raise FormatError(f"{name}: the zip is damaged or cut short.") from None


def is_clutter(path: PurePosixPath) -> bool:
    """What operating systems and spreadsheets leave beside people's files."""
    name = path.name.lower()
    return name.startswith((".", "~$")) or name in ("thumbs.db", "desktop.ini") or "__macosx" in path.parts


def gather(files: Iterable[tuple[str, bytes]], limits: Limits) -> list[Source]:
    budget = Budget(limits)
    found: list[Source] = []
    for name, content in files:
        budget.count_files(name, 1)
        found += _unzipped(Source(name or "file", content, budget), depth=0)
    return found


def _unzipped(source: Source, depth: int) -> Iterator[Source]:
    if is_clutter(source.path):
        return
    suffix = source.path.suffix
    if suffix != ".zip" and (suffix or not source.head().startswith(b"PK\x03\x04")):
        yield source
        return
    if depth == MOST_ZIP_DEPTH:
        raise TooLarge(f"{source.name}: zips may be nested only {MOST_ZIP_DEPTH} deep.")
    for member in sorted(source.members(), key=lambda member: member.name):
        yield from _unzipped(member, depth + 1)
