"""Visum's binary matrix files: $BI, $BK and $BL, whose rows are each compressed by themselves."""

import re
import struct
import zlib

import numpy as np

from app.formats.demand.trip_list import TripList
from app.formats.demand.visum_matrices import Heading
from app.formats.errors import FormatError
from app.formats.readers.draft import Draft
from app.formats.sources import Source

BINARY_CODE = re.compile(rb"\x03\x00\$B[A-Z]")
_CELL_TYPES = {2: "<i2", 3: "<i4", 4: "<f4", 5: "<f8"}


def read_visum_binary(source: Source, draft: Draft) -> TripList:
    try:
        return _Bytes(source).matrix(draft)
    except FormatError:
        raise
    except (struct.error, zlib.error, ValueError, KeyError):
        cause = "this binary matrix is damaged, or of an unknown version. Save it from Visum as $V or $O."
        raise FormatError(f"{source.name}: {cause}") from None


class _Bytes:
    """The layout is not published, so the file's own row sums must confirm what was read."""

    def __init__(self, source: Source) -> None:
        self.source, self.raw, self.at = source, source.read(), 0

    def take(self, size: int) -> bytes:
        if not 0 <= size <= len(self.raw) - self.at:
            raise ValueError
        self.at += size
        return self.raw[self.at - size : self.at]

    def unpack(self, layout: str) -> tuple:
        return struct.unpack(f"<{layout}", self.take(struct.calcsize(f"<{layout}")))

    def counted(self, layout: str, unit: int = 1) -> bytes:
        return self.take(unit * self.unpack(layout)[0])

    def matrix(self, draft: Draft) -> TripList:
        code = self.counted("h").decode()[1:]
        self.counted("h")
        _mode, start, end, factor, height, cell_type, _rounding = self.unpack("i3fihB")
        width = height if code == "BI" else self.unpack("i")[0]
        if code not in ("BI", "BK", "BL") or min(height, width) < 1 or not 0 < factor < 1e12:
            raise ValueError
        self.source.budget.count_cells(self.source.name, height * width)
        sides = tops = list(map(str, self.unpack(f"{height}i")))
        if code != "BI":
            tops = list(map(str, self.unpack(f"{width}i")))
            for _name in range(height + width):
                self.counted("i", unit=2)
        is_empty = self.unpack("B")[0]
        cells = np.zeros((height, width))
        if not is_empty:
            self._fill(cells, np.dtype(_CELL_TYPES[cell_type]), sums_at_the_end=code == "BL")
        heading = Heading(code, float(f"{factor:.7g}"), round(end - start, 4))
        return heading.apply(TripList.of_matrix(self.source.name, sides, tops, cells), draft)

    def _fill(self, cells: np.ndarray, cell_type: np.dtype, sums_at_the_end: bool) -> None:
        _diagonal = self.unpack("d")
        sums: list[float] = []
        for row in cells:
            raw = zlib.decompressobj().decompress(self.counted("i"), len(row) * cell_type.itemsize)
            row[:] = np.frombuffer(raw, cell_type, len(row))
            sums += [] if sums_at_the_end else self.unpack("2d")[:1]
        if not np.allclose(cells.sum(axis=1), sums or self.unpack(f"{len(cells)}d"), rtol=1e-4, atol=1e-3):
            raise ValueError
