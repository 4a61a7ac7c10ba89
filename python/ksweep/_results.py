"""A campaign's results, as Polars frames and xarray Datasets."""

from __future__ import annotations

import math
import os
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.util import find_spec
from io import BytesIO
from typing import TYPE_CHECKING

from . import _native
from ._arguments import is_finite, shown
from ._forks import require_polars

if TYPE_CHECKING:
    import numpy as np
    import polars
    import xarray
    from numpy.typing import NDArray

Cell = float | str | bool | None

_SETTLED = ("h", "n", "order", "seed")


@dataclass(frozen=True)
class _Case:
    id: str
    axes: dict[str, Cell]
    """As the table has them. A case may use a shorter h and a larger n than it was given."""
    given: dict[str, Cell]


def open(folder: str | os.PathLike[str]) -> Results:
    """Reads a results folder of any format, as it stands now. It writes nothing there.

    It needs the extra `ksweep[results]`. Open a running campaign again to see its newer cases.
    """
    if missing := [name for name in ("polars", "xarray") if find_spec(name) is None]:
        needs = " and ".join(missing)
        raise ImportError(f"ksweep.open needs {needs}, from the extra ksweep[results]")
    return Results(folder)


class Results:
    """What `ksweep.open` returns. Every value is in the units of its study."""

    __module__ = "ksweep"

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = os.path.abspath(os.path.expanduser(folder))
        require_polars()
        self._native = _native.Results(self._folder)
        self._slugs: dict[str, str] = {}
        self._cases: dict[str, list[_Case]] = {}
        table = self.table("cases")
        used = table.select("study", "id", *_SETTLED).rows_by_key(
            ("study", "id"), named=True, unique=True
        )
        for name, slug, axes, cases in self._native.studies:
            self._slugs[name] = slug
            self._cases[slug] = [
                _case(id, dict(zip(axes, row, strict=True)), used[name, id]) for id, row in cases
            ]
        columns = table.select("id", "status", "resolved")
        self._states: dict[str, tuple[str, bool | None]] = {
            id: (status, resolved) for id, status, resolved in columns.iter_rows()
        }

    def __repr__(self) -> str:
        counts = _counted(status for status, _ in self._states.values())
        return f"<ksweep.Results {self._folder}: {counts}; studies {', '.join(self.studies)}>"

    @property
    def name(self) -> str:
        """The campaign's name."""
        return self._native.name

    @property
    def studies(self) -> list[str]:
        """The names of the studies."""
        return list(self._slugs)

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes, which are those of the files in `tables/`."""
        return self._native.tables

    def table(self, name: str) -> polars.DataFrame:
        """A study's table, one such as "study.summary", or "cases" or "provenance"."""
        import polars

        study, _, part = name.rpartition(".")
        if name in self._slugs:
            name = self._slugs[name]
        elif study in self._slugs:
            name = f"{self._slugs[study]}.{part}"
        _require("table", name, self.tables)
        require_polars()
        return polars.read_parquet(BytesIO(self._native.parquet(name)))

    def solution(self, case_id: str) -> xarray.Dataset:
        """One case's u(t, x), with its settings as attributes. u is read when it is used."""
        from ._frames import dataset_of

        if case_id not in self._states:
            raise ValueError(f"no case {case_id!r}; the column `id` of a table has the ids")
        status, _ = self._states[case_id]
        has_ended = status in ("done", "blew-up")
        described = _native.describe(self._folder, case_id) if has_ended else None
        if described is None:
            raise ValueError(f"case {case_id} has no solution: {_absence(status)}")
        return dataset_of(self._folder, [case_id], *described, {}).isel(case=0)

    def dataset(self, study: str, /, **fixed: Cell) -> xarray.Dataset:
        """A study's solutions as u(case, t, x), which is read when it is used.

        The axes and `resolved` are coordinates along `case`, and the settings that all cases share
        are attributes. Keywords such as `L=60` fix axes. The cases must share t and x. Those that
        are unfinished, blew up or have no solution are left out, with a warning.
        """
        from ._frames import dataset_of

        if study not in self._cases:
            _require("study", study, self.studies)
        chosen = _matching(self._cases[self._slugs.get(study, study)], fixed)
        cases, left_out = [], []
        grids: dict[object, tuple[NDArray[np.float64], NDArray[np.float64]]] = {}
        shared: dict[str, float | str | bool] | None = None
        for case in chosen:
            status, _ = self._states[case.id]
            if status == "done" and (described := _native.describe(self._folder, case.id)):
                t, x, settings = described
                grid = grids.setdefault((_digits(t), _digits(x)), (t, x))
                cases.append((case, id(grid)))
                shared = dict(settings.items() & (settings if shared is None else shared).items())
            else:
                left_out.append(status if status != "done" else "without a solution")
        if shared is None:
            cause = _absence(self._states[chosen[0].id][0])
            raise ValueError(f"no such case of `{study}` has a whole solution: {cause}")
        if len(grids) > 1:
            raise ValueError(_how_to_fix(study, cases))
        if left_out:
            warnings.warn(f"`{study}`: left out {_counted(left_out)}", stacklevel=2)
        columns = {axis: [case.axes[axis] for case, _ in cases] for axis in chosen[0].axes}
        columns["resolved"] = [self._states[case.id][1] for case, _ in cases]
        ((t, x),), ids = grids.values(), [case.id for case, _ in cases]
        return dataset_of(self._folder, ids, t, x, dict(sorted(shared.items())), columns)


def _case(id: str, given: dict[str, Cell], used: Mapping[str, Cell]) -> _Case:
    return _Case(id, {axis: used.get(axis, value) for axis, value in given.items()}, given)


def _digits(values: NDArray[np.float64]) -> tuple[str, bytes]:
    """The same for coordinates that differ only by the rounding of different steps."""
    return f"{values[-1]:.10e}", (values / (values[-1] or 1) + 0.1 / math.pi).round(9).tobytes()


def _require(what: str, name: object, known: Sequence[str]) -> None:
    if name not in known:
        close = get_close_matches(str(name), known, n=1)
        hint = (
            f"did you mean `{close[0]}`?" if close else f"there are: {', '.join(known) or 'none'}"
        )
        raise ValueError(f"no {what} `{name}`; {hint}")


def _counted(words: Iterable[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in Counter(words).items())


def _absence(status: str) -> str:
    if status in ("done", "blew-up"):
        return (
            "its kind stores none, it blew up, or the file was removed; "
            "`ksweep run --restore-solutions` computes removed ones again"
        )
    return f"its status is `{status}`"


def _matching(cases: list[_Case], fixed: Mapping[str, Cell]) -> list[_Case]:
    for axis, wanted in fixed.items():
        _require("axis", axis, list(cases[0].axes))
        values = dict.fromkeys(case.axes[axis] for case in cases)
        cases = [
            case
            for case in cases
            if _is_same(case.axes[axis], wanted) or _is_same(case.given[axis], wanted)
        ]
        if not cases:
            listed = ", ".join(map(repr, list(values)[:12])) + ", …" * (len(values) > 12)
            raise ValueError(f"no case has {axis}={shown(wanted)}; there are {listed}")
    return cases


def _is_same(value: Cell, wanted: object) -> bool:
    if isinstance(value, float) and is_finite(wanted):
        return value == wanted or (value % 1 != 0 and math.isclose(value, wanted, rel_tol=1e-9))
    return isinstance(wanted, Hashable) and bool(value == wanted)


def _how_to_fix(study: str, cases: Sequence[tuple[_Case, int]]) -> str:
    """Names the fewest axes that decide the grid, of which each case has a number."""

    def decide(axes: list[str]) -> bool:
        keys = [(*(case.axes[axis] for axis in axes), grid) for case, grid in cases]
        return len(set(keys)) == len({key[:-1] for key in keys})

    first = cases[0][0].axes
    needed = list(first)
    for axis in reversed(first):
        if decide(others := [other for other in needed if other != axis]):
            needed = others
    example = ", ".join(f"{axis}={first[axis]!r}" for axis in needed)
    return (
        f"the cases of `{study}` differ in t or x; fix {' and '.join(needed)}, "
        f"as in dataset({study!r}, {example})"
    )
