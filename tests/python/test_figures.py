"""Result.plot() draws what `movant plot` does."""

import re
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

import movant

POINT_TYPES = {4: "s", 6: "o", 8: "^", 10: "v", 12: "D", 14: "p"}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def mine(channels, scenario):
    traces = [[1, 2, 3][: 2 + number % 2] for number in channels.realizations]
    return movant.Design([[0, 0], [1, 0]], [[0, 0], [0, 1]], trace=traces)


def run(**keys):
    schemes = ["fpas", "pso:particles=3:swarm_iterations=25", mine]
    usual = {
        "realizations": 20,
        "antennas": 2,
        "users": 2,
        "outage_rates": [0.1, 3],
        "save": "trace",
    }
    return movant.run(schemes=schemes, progress=False, **usual | keys)


def curves_of(ax):
    return [bars.lines[0] for bars in ax.containers if bars.lines[0]] or list(ax.lines)


@pytest.mark.parametrize("sweep", [None, {"snr_db": [10, 30]}])
def test_every_kind_has_gnuplots_data_styles_and_axes(shell, sweep):
    result = run(sweep=sweep)
    stored = run(sweep=sweep, out="o")
    shell("movant", "plot", "o")
    against_sweep = [kind for kind, is_so in movant._core.FIGURE_KINDS.items() if is_so]
    for kind in movant._core.FIGURE_KINDS.keys() - {"targets"}:  # that needs least-power
        if sweep and (kind == "time" or kind not in [*against_sweep, "cdf"]):
            continue
        ax = (stored if kind == "time" else result).plot(kind=kind)
        script = Path(f"o/figures/{kind}.gp").read_text()
        for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
            ends = re.search(rf"set {name}range \[(.*):(.*)\]", script).groups()
            assert list(axis.get_view_interval()) == pytest.approx([float(end) for end in ends])
            assert (axis.get_scale() == "log") == (f"logscale {name}" in script)
            label = axis.get_label_text().replace("'", "''")
            assert f"{name}label '{label}'" in script
            ticks = re.search(rf"set {name}tics .*?\((.*)\)", script).group(1)
            named = [float(at) for at in re.findall(r"'[^',][^']*' ([-0-9.e+]+)(?=,|$)", ticks)]
            assert list(axis.get_majorticklocs()) == pytest.approx(named) and len(named) >= 2
        styles = re.findall(
            r"with (?:lines)?points linecolor rgb '(.*?)'.*?pointtype (\d+)", script
        )
        assert [
            (to_hex(line.get_color()).upper(), line.get_marker()) for line in curves_of(ax)
        ] == [(colour, POINT_TYPES[int(point) // 2 * 2]) for colour, point in styles]
        data = pd.read_csv(f"o/figures/{kind}.csv")
        is_sideways = kind == "rate" and not sweep
        drawn = np.concatenate([line.get_data()[not is_sideways] for line in curves_of(ax)])
        np.testing.assert_allclose(np.nan_to_num(drawn.astype(float)), data.y)
        plt.savefig("figure.pdf")
        assert b"/Type3" not in Path("figure.pdf").read_bytes()


def test_the_users_own_curve_is_the_boldest_and_shows_its_trace():
    lines = {line.get_label(): line for line in run().plot(kind="convergence").lines}
    own = lines.pop("mine")
    assert list(own.get_ydata()[:4]) == pytest.approx([1, 2, 2.5, 2.5])
    del lines["mine, beams"]
    assert all(own.get_linewidth() > 2 * line.get_linewidth() for line in lines.values())
    search = lines["pso:particles=3:swarm_iterations=25, search"].get_ydata()
    assert len(set(search[:26])) > 10


@pytest.mark.parametrize("keys", [{}, {"out": "p"}, {"save": ()}])
def test_a_map_has_the_command_lines_gains_and_antennas(shell, keys):
    channels = movant.draw(20, users=2, seed=5)
    run(out="o", channels=channels)
    shell("movant", "plot", "o", "--realization", "3")
    data = pd.read_csv("o/figures/antennas-pso-2.csv").query("side == 'receive'")
    result = run(channels=channels, **keys)
    ax = result.plot(kind="antennas", scheme=result.summary.scheme[1], realization=3)
    receive = ax.child_axes[1]
    gains = data.query("kind == 'gain'").gain_db
    np.testing.assert_allclose(receive.images[0].get_array().ravel(), gains, rtol=1e-4)
    ends = data.query("kind == 'antenna'")[["end_x", "end_y"]]
    np.testing.assert_allclose(receive.lines[-1].get_xydata(), ends)


@pytest.mark.parametrize(
    ("choices", "named"),
    [
        ({"kind": "pie"}, "not one of"),
        ({"kind": "outage", "y": "least_rate"}, "takes no y"),
        ({"kind": "outage"}, "outage_rates"),
        ({"kind": "users"}, "user_rates"),
        ({"kind": "convergence"}, "trace"),
        ({"kind": "time"}, "one sweep point"),
        ({"kind": "antennas", "realization": 2}, "from 0 to 1"),
        ({"kind": "antennas", "scheme": "other"}, "not one of"),
        ({"antennas": 5}, "no sweep point"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(choices, named):
    with pytest.raises(movant.InputError, match=named):
        movant.run(realizations=2, sweep={"antennas": [2, 3]}).plot(**choices)


def test_ticks_follow_a_range_that_is_set_later():
    ax = movant.run(realizations=2, sweep={"antennas": [2, 3]}).plot()
    ax.set_ylim(0, 100)
    assert list(ax.get_yticks()) == [0, 20, 40, 60, 80, 100]


def test_only_a_label_that_no_font_can_draw_gets_a_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        movant.run(realizations=2, schemes="fpas:label=_é $x^$ \u2a0c \u23b0").plot()
        plt.savefig("figure.pdf")
    with pytest.warns(UserWarning, match="no font here can draw '.u0378'"):
        movant.run(realizations=2, schemes="fpas:label=a\u0378").plot()


def test_figures_on_the_same_axes_agree_on_their_categories():
    first = movant.run(realizations=2, schemes="fpas", sweep={"beams": ["mrt", "rzf"]})
    ax = movant.run(realizations=2, schemes="rpa", sweep={"beams": ["zf", "mrt"]}).plot(
        ax=first.plot()
    )
    assert [text.get_text() for text in ax.get_xticklabels()] == ["mrt", "rzf", "zf"]
    assert [list(line.get_xdata()) for line in curves_of(ax)] == [[0, 1], [2, 0]]
    assert ax.get_xlim() == (-0.5, 2.5)


def test_matplotlibs_own_settings_of_ticks_still_work():
    ax = movant.run(realizations=2, sweep={"snr_db": [0, 10, 20]}).plot()
    ax.ticklabel_format(style="plain")
    ax.locator_params(axis="x", nbins=30)
    assert np.diff(ax.get_xticks())[0] == 1


def test_many_curves_all_differ():
    sweep = {"snr_db": [0, 10, 20, 30]}
    ax = movant.run(realizations=2, schemes="fpas,rpa", sweep=sweep, user_rates=True).plot(
        kind="users"
    )
    looks = {
        (line.get_color(), line.get_marker(), line.get_mfc(), str(line._unscaled_dash_pattern))
        for line in ax.lines
    }
    assert len(looks) == len(ax.lines) == 16


def test_one_threshold_can_be_chosen():
    result = run(sweep={"snr_db": [0, 10]})
    ax = result.plot(kind="outage", below=3)
    assert ax.get_ylabel() == "Outage probability (rate < 3)"
    expected = result.outage.query("scheme == 'fpas' and of == 'rate' and below == 3").probability
    assert list(curves_of(ax)[0].get_ydata()) == list(expected)
    with pytest.raises(movant.InputError, match="outage_rates are 0.1, 3"):
        result.plot(kind="outage", below=4)
