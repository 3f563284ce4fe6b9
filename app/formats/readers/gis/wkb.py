"""A GeoPackage's geometry: a header, then well-known binary. GEOS's own reader crashes on deep nesting."""

import math
import struct
from typing import Any

_KINDS = {1: "Point", 2: "LineString", 3: "Polygon"}
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_EMPTY, _EXTENDED = 0x10, 0x20


def read_geometry(blob: bytes) -> dict[str, Any] | None:
    """As in GeoJSON, and None if it is empty. Damage raises ValueError, IndexError or struct.error."""
    if blob[:2] != b"GP":
        raise ValueError
    flags = blob[3]
    if flags & _EMPTY:
        return None
    if flags & _EXTENDED:
        return {"type": "Other"}
    reader = _Reader(blob, 8 + _ENVELOPE_BYTES[flags >> 1 & 7])
    code = reader.start()
    if code in _KINDS:
        return {"type": _KINDS[code], "coordinates": reader.coordinates(code)}
    if code - 3 not in _KINDS:
        return {"type": "Other"}
    parts = []
    for _ in range(reader.count()):
        if reader.start() != code - 3:
            raise ValueError
        parts.append(reader.coordinates(code - 3))
    return {"type": f"Multi{_KINDS[code - 3]}", "coordinates": parts}


class _Reader:
    def __init__(self, blob: bytes, at: int) -> None:
        self.blob, self.at = blob, at
        self.order, self.axes = "<", 2

    def start(self) -> int:
        """Reads a geometry's byte order and axes, and gives its plain type."""
        self.order = "><"[self.blob[self.at]]
        self.at += 1
        code = self.count()
        # Heights and measures are marked by thousands, or by the two highest bits.
        thousands, plain = divmod(code & 0xFFFFFFF, 1000)
        self.axes = 2 + (0, 1, 1, 2)[thousands] + (code >> 30).bit_count()
        return plain

    def count(self) -> int:
        self.at += 4
        return int(struct.unpack_from(f"{self.order}I", self.blob, self.at - 4)[0])

    def coordinates(self, code: int) -> Any:
        if code == 1:
            point = self._points(1)[0]
            return [] if math.isnan(point[0]) else point
        if code == 2:
            return self._points(self.count())
        return [self._points(self.count()) for _ in range(self.count())]

    def _points(self, count: int) -> list[tuple[float, ...]]:
        start, self.at = self.at, self.at + 8 * self.axes * count
        if self.at > len(self.blob):
            raise ValueError
        return list(struct.iter_unpack(f"{self.order}{self.axes}d", self.blob[start : self.at]))
