"""The tables of tests/reference against the script that makes them."""

import runpy

import numpy as np
import pytest
from conftest import PROJECT

FOLDER = PROJECT / "tests/reference"
TABLES = runpy.run_path(str(FOLDER / "make.py"))["TABLES"]
# Shorter runs, and how large their errors may be.
MEANS = {
    "wall_profile": ({"runs": 16, "until": 800}, 0.05),
    "interface_width": ({"runs": 8, "until": 250}, 0.2),
    "mean_square": ({"runs": 8, "until": 600}, 0.05),
}


def stored(name):
    return np.genfromtxt(FOLDER / f"{name}.csv", delimiter=",", names=True, ndmin=1)


def test_every_table_has_its_script():
    assert {path.stem for path in FOLDER.glob("*.csv")} == set(TABLES)


@pytest.mark.parametrize("name", [name for name in TABLES if name not in MEANS])
def test_a_final_state_is_made_again(name):
    made, table = TABLES[name](), stored(name)
    assert tuple(made) == table.dtype.names
    for column, values in made.items():
        assert np.abs(values - table[column]).max() < 3e-10 * np.abs(values).max(), column


@pytest.mark.parametrize("name", MEANS)
def test_a_mean_over_chaos_is_made_again_within_its_error(name):
    effort, largest_error = MEANS[name]
    made = TABLES[name](**effort)
    place, *columns = made
    table = stored(name)[: len(made[place])]
    assert tuple(made) == table.dtype.names and np.array_equal(made[place], table[place])
    for value, error in zip(columns[::2], columns[1::2], strict=True):
        assert made[error].max() < largest_error
        assert (np.abs(made[value] - table[value]) < 5 * np.hypot(made[error], table[error])).all()
