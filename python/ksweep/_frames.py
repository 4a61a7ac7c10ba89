"""Stored frames as an array that xarray reads only where it is indexed."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray
from numpy.typing import NDArray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from . import _native

Array = NDArray[np.float64]

_OWN_NAMES = ("case", "t", "x", "u")


class _Frames(BackendArray):
    def __init__(self, folder: str, ids: Sequence[str], t: Array, x: Array) -> None:
        self.folder, self.ids = folder, ids
        self.shape, self.dtype = (len(ids), len(t), len(x)), np.dtype(np.float64)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        picked = [np.arange(length)[part] for length, part in zip(self.shape, key, strict=True)]
        cases, frames, points = (np.atleast_1d(indices) for indices in picked)
        u = np.empty((len(cases), len(frames), len(points)))
        for row, case in zip(u, cases, strict=True):
            whole = _native.frames(self.folder, self.ids[case], frames.tolist())
            row[:] = whole.reshape(len(frames), self.shape[2])[:, points]
        # An integer drops its axis.
        return u.reshape([length for indices in picked for length in np.shape(indices)])


class _AsItIs(BackendEntrypoint):
    """Has xarray treat a dataset as an open file, and so keep what was read."""

    open_dataset_parameters = ("filename_or_obj", "drop_variables")

    def open_dataset(self, filename_or_obj: Any, *, drop_variables: Any = None) -> xarray.Dataset:
        assert isinstance(filename_or_obj, xarray.Dataset)
        return filename_or_obj


def dataset_of(
    folder: str,
    ids: Sequence[str],
    t: Array,
    x: Array,
    settings: Mapping[str, object],
    columns: Mapping[str, Sequence[object]],
) -> xarray.Dataset:
    """u(case, t, x). A column that has one of those names gains `_axis`."""
    u = xarray.Variable(_OWN_NAMES[:3], indexing.LazilyIndexedArray(_Frames(folder, ids, t, x)))
    along_cases = {
        name + "_axis" * (name in _OWN_NAMES): ("case", _typed(column))
        for name, column in columns.items()
    }
    coordinates = {"case": list(ids), "t": t, "x": x, **along_cases}
    lazy: Any = xarray.Dataset({"u": u}, coords=coordinates, attrs=settings)
    return xarray.open_dataset(lazy, engine=_AsItIs)


def _typed(column: Sequence[object]) -> NDArray[Any]:
    is_mixed = len({type(value) for value in column}) > 1
    return np.array(column, dtype=object if is_mixed else None)
