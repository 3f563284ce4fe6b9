"""Array types, and the tolerance that figures are compared with."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[Any]
Flags = NDArray[np.bool_]

# Whole vehicles by line, period and vehicle type: the decision that everything else follows from.
Vehicles = NDArray[np.int64]

# Relative. Sums of floats that are equal on paper differ by far less; distinct plans by far more.
TOLERANCE = 1e-9


class Lists(NamedTuple):
    """The rows of a sparse matrix: row i holds `items[start[i] : start[i + 1]]`."""

    start: Ints
    items: Ints


def round_up(value: Any) -> Any:
    """The ceiling, forgiving float noise: 3.0000000001 vehicles are 3."""
    return np.ceil(value - TOLERANCE * np.maximum(1, np.minimum(np.abs(value), 1e6)))


def round_down(value: Any) -> Any:
    return -round_up(-value)


def at_most(value: Any, limit: Any) -> Any:
    return value <= limit + TOLERANCE * np.abs(limit)


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def spans(lengths: Ints) -> tuple[Ints, Ints]:
    """For spans laid end to end: each item's span, and its position in it."""
    span = np.repeat(np.arange(len(lengths)), lengths)
    return span, np.arange(len(span)) - (np.cumsum(lengths) - lengths)[span]


def row_maxima(matrix: Any, values: Floats) -> Floats:
    """For each row of a CSR matrix, the largest of `values` over its columns; 0 for an empty row."""
    result = np.zeros((matrix.shape[0], *values.shape[1:]))
    filled = np.diff(matrix.indptr) > 0
    if filled.any():
        result[filled] = np.maximum.reduceat(values[matrix.indices], matrix.indptr[:-1][filled])
    return result


def equal_rows(matrix: Any) -> tuple[Ints, Ints]:
    """Classes of CSR rows with the same columns: each row's class, and each class's first row."""
    matrix.sort_indices()
    classes: dict[bytes, int] = {}
    bounds = zip(matrix.indptr[:-1].tolist(), matrix.indptr[1:].tolist(), strict=True)
    keys = (matrix.indices[start:end].tobytes() for start, end in bounds)
    class_of = np.array([classes.setdefault(key, len(classes)) for key in keys], dtype=np.int64)
    return class_of, np.unique(class_of, return_index=True)[1]
