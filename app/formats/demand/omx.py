"""OMX: matrices in an HDF5 file under /data, and their zones' numbers under /lookup."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from app.formats.demand.column_choice import choose_trips
from app.formats.demand.trip_list import TripList
from app.formats.errors import FormatError, TooLarge, quoted
from app.formats.readers.draft import Draft
from app.formats.readers.tables.grid import clean, text_of
from app.formats.sources import Source

SIGNATURE = b"\x89HDF\r\n\x1a\n"
MOST_DATASETS = 2000
MOST_LABEL_BYTES = 256
# Deflate, shuffle, a checksum and LZF. For any other, HDF5 would look for a plugin to load.
_BUILT_IN_FILTERS = {1, 2, 3, 32000}


def read_omx(source: Source, draft: Draft, fit: Callable[[list[str]], float]) -> TripList:
    """`fit` says how well a list of labels matches the zones or stops, which chooses among the lookups."""
    import h5py  # Slow to load, and most imports do without it.

    raw = source.read()
    with _hdf_errors(source.name), h5py.File(io.BytesIO(raw), "r") as file:
        matrices = {name: data for name, data in _datasets(file, "data", source) if data.ndim == 2}
        if not matrices:
            raise FormatError(f"{source.name}: this HDF5 file is no OMX file, as it has no matrix in /data.")
        names = choose_trips(list(matrices), source.name, "matrix", draft)
        shape = matrices[names[0]].shape
        if any(matrices[name].shape != shape for name in names):
            raise FormatError(f"{source.name}: its matrices differ in size, so they cannot be added up.")
        total = sum(_values(matrices[name], source) for name in names)
        lookups = {
            name: (data.attrs.get("DIM"), _labels(data, source))
            for name, data in _datasets(file, "lookup", source)
            if data.ndim == 1 and len(data) in shape
        }
        (lookup, sides), (_, tops) = (_axis(lookups, axis, shape[axis], fit) for axis in (0, 1))
    listed = TripList.of_matrix(source.name, sides, tops, np.asarray(total))
    zones = f"as the lookup {quoted(lookup)} names them" if lookup else "numbered from 1"
    note = f"{' + '.join(map(quoted, names))}: {listed.trips.sum():,.10g} trips, between zones {zones}."
    draft.report(source.name, "omx", rows_used=shape[0], rows_dropped=0, note=note)
    if not lookup:
        message = f"{source.name} has no lookup that names its zones, so they were numbered from 1."
        draft.warn("zones_numbered", message, "/demand")
    return listed


@contextmanager
def _hdf_errors(name: str) -> Iterator[None]:
    try:
        yield
    except FormatError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError):
        raise FormatError(f"{name}: the OMX file is damaged or cut short.") from None


def _datasets(file: Any, folder: str, source: Source) -> Iterator[tuple[str, Any]]:
    """Only what lies in the file itself: a link or an outside store could name any file on the server."""
    import h5py

    def own(group: Any, name: str, kind: type) -> bool:
        return isinstance(group.get(name, getlink=True), h5py.HardLink) and isinstance(group[name], kind)

    if not own(file, folder, h5py.Group):
        return
    group = file[folder]
    if len(group) > MOST_DATASETS:
        raise TooLarge(f"{source.name}: /{folder} has more than {MOST_DATASETS:,} entries.")
    for name in group:
        if isinstance(name, str) and own(group, name, h5py.Dataset):
            if group[name].external or group[name].is_virtual:
                raise FormatError(f"{source.name}: {quoted(name)} keeps its values in another file.")
            yield name, group[name]


def _read(data: Any, source: Source) -> np.ndarray:
    """A few bytes can declare a matrix, or a chunk of one, of any size."""
    for shape in (data.shape, data.chunks or ()):
        source.budget.count_cells(source.name, int(np.prod(shape, dtype=object)))
    storage = data.id.get_create_plist()
    if {storage.get_filter(number)[0] for number in range(storage.get_nfilters())} - _BUILT_IN_FILTERS:
        raise FormatError(f"{source.name}: its compression is not read. Save it with zlib, as OMX asks.")
    return data[()]


def _values(data: Any, source: Source) -> np.ndarray:
    if data.dtype.kind not in "iuf":
        raise FormatError(f"{source.name}: {quoted(data.name)} does not hold numbers.")
    values = _read(data, source).astype(float)
    empty = np.ravel(data.attrs.get("NA", []))
    if empty.dtype.kind in "iuf":
        values[np.isin(values, empty)] = 0
    return np.where(np.isnan(values), 0, values)


def _labels(data: Any, source: Source) -> list[str]:
    if data.dtype.kind not in "iufSO" or data.dtype.itemsize > MOST_LABEL_BYTES:
        return []
    values = _read(data, source).tolist()
    texts = (value.decode(errors="replace") if isinstance(value, bytes) else value for value in values)
    return [text_of(clean(text)) for text in texts]


def _axis(
    lookups: dict[str, tuple[Any, list[str]]], axis: int, size: int, fit: Callable[[list[str]], float]
) -> tuple[str | None, list[str]]:
    """Other lookups group the zones, by district for one, and so repeat their values."""
    distinct = {
        name: labels
        for name, (dimension, labels) in lookups.items()
        if len(set(labels)) == len(labels) == size and (dimension is None or axis in np.ravel(dimension))
    }
    best = max(distinct, key=lambda name: fit(distinct[name]), default=None)
    return best, distinct[best] if best else [str(number + 1) for number in range(size)]
