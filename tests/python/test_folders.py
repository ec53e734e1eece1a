"""Folders of results, and how their means are shown."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import movant

SMALL = {"antennas": 2, "users": 2, "realizations": 10, "backend": "cpu"}


def half_outside(channels, scenario):
    """Half of these are outside a region of 3, and none outside one of 4."""
    tx = np.zeros((len(channels), 2, 2))
    tx[:, 0, 0] = np.where(channels.realizations < 5, 1.9, 1)
    return movant.Design(tx_positions=tx, rx_positions=[[1, 0], [0, 0]])


@pytest.mark.filterwarnings("ignore")
def test_a_mean_over_survivors_is_marked_in_print_and_in_figures():
    schemes = [("mine", half_outside), "fpas"]
    result = movant.run(schemes=schemes, sweep={"region": [3, 4]}, out="o", **SMALL)
    assert "fpas, region=3: difference over 5 of 10" in repr(movant.load("o"))
    for shown in (result, movant.load("o")):
        assert "mine (5 of 10)" in repr(shown)
        assert list(shown.summary.scheme) == ["mine", "fpas"] * 2
        ax = shown.plot()
        assert ax.get_legend_handles_labels()[1] == ["mine (ringed: 5 of 10)", "fpas"]
        rings = [points for points in ax.collections if type(points).__name__ == "PathCollection"]
        assert [ring.get_offsets().tolist() for ring in rings] == [
            [[3, shown.summary.rate_mean[0]]]
        ]
        for region, name in ((3, "mine (5 of 10)"), (4, "mine")):
            ticks = shown.plot(region=region).get_yticklabels()
            assert [tick.get_text() for tick in ticks] == [name, "fpas"]


def test_a_solution_gives_the_mean_of_its_survivors():
    solution = movant.solve(movant.draw(realizations=3), "fpas")
    assert " of " not in repr(solution)
    assert "3.000 (2 of 3)" in repr(replace(solution, rate=np.array([2, np.nan, 4])))


def test_overwrite_keeps_an_edited_table():
    movant.run(out="o", **SMALL).realizations.assign(mine=1).to_csv("o/realizations.csv")
    with pytest.raises(movant.InputError, match=r"realizations\.csv"):
        movant.run(out="o", overwrite=True, **SMALL)
    assert "mine" in Path("o/realizations.csv").read_text()


@pytest.mark.parametrize("label", ["λ/2", "\N{MATHEMATICAL ITALIC SMALL LAMDA}/2"])
def test_scipy_and_octave_read_any_label(label, shell, has_matio):
    scipy_io = pytest.importorskip("scipy.io")
    if not has_matio:
        pytest.skip("it needs a build with matio")
    movant.run(schemes=f"fpas:label={label}", out="o", save="mat", **SMALL)
    saved = scipy_io.loadmat("o/results.mat", squeeze_me=True)
    assert saved["schemes"] == label
    assert saved["scenario"] == Path("o/scenario.toml").read_text(encoding="utf-8")
    if shutil.which("octave-cli"):
        script = "load o/results.mat; disp(schemes{1})"
        assert shell("octave-cli", "--norc", "--eval", script).strip() == label
