"""Outage, `until`, kept solutions and LaTeX, against the command line and plain NumPy."""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import movant

QUICK = {"schemes": ["fpas:beams=rzf", "rpa:beams=mrt"], "antennas": 2, "progress": False}


def test_until_gives_the_command_lines_tables(shell):
    keys = {"sweep": {"users": [1, 2]}, "outage_rates": [2, 3], "until": 0.09} | QUICK
    result = movant.run(**keys)
    shell(
        *"movant run --scheme fpas:beams=rzf,rpa:beams=mrt --set antennas=2 --sweep users=1,2"
        " --set outage_rates=2,3 --until 0.09 --out o".split()
    )
    stored = movant.load("o")
    assert 500 < result.summary.realizations[0] < 10000 and result.details["until_met"]
    pd.testing.assert_frame_equal(result.realizations, stored.realizations)
    pd.testing.assert_frame_equal(result.outage, stored.outage)
    assert result.to_latex(percentiles=True) == shell(
        "movant", "table", "o", "--latex", "--percentiles"
    )
    rows = result.realizations.query("users == 2 and scheme == 'fpas:beams=rzf'")
    found = result.outage.query("users == 2 and below == 3").set_index(["scheme", "of"]).probability
    assert found["fpas:beams=rzf", "rate"] == (rows.rate < 3).mean()
    users = rows[["uplink_user_0_rate", "uplink_user_1_rate"]].to_numpy()
    assert found["fpas:beams=rzf", "uplink_user"] == (users < 3).mean()
    assert result.details["points"][2]["uplink_user_rate"]["percentiles"] == pytest.approx(
        np.percentile(users, range(101))
    )


def test_an_until_that_is_not_met_warns_and_can_go_on():
    with pytest.warns(UserWarning, match="not met within -n 100"):
        movant.run(until=0.01, realizations=100, out="o", **QUICK)
    assert "until was not met" in repr(movant.load("o"))
    assert movant.run(out="o", resume=True, realizations=9999, until="5%").details["until_met"]


@pytest.mark.parametrize(
    "keys",
    [{"outage_rates": []}, {"outage_rates": -1}, {"until": 0}, {"until": 1, "shard": (0, 2)}],
)
def test_bad_thresholds_are_refused(keys):
    with pytest.raises(movant.InputError, match=next(iter(keys))):
        movant.run(**keys)


def test_solve_gives_every_realization_whatever_the_scenario_says():
    channels = movant.draw(600, users=1, antennas=1)
    assert len(movant.solve(channels, "fpas", scenario={"until": 9, "antennas": 1}).rate) == 600
    with pytest.raises(movant.InputError, match="run.. takes outage_rates"):
        movant.solve(channels, outage_rates=1)


def test_solutions_are_those_of_solve_in_memory_and_in_a_folder():
    keys = {"schemes": ["fp-bsum", "rpa:tries=3"], "realizations": 5, "save": "trace"}
    sweep = {"antennas": [2, 3], "downlink_noise_dbm": [[-90] * 4]}
    expected = movant.solve(movant.draw(5), "rpa:tries=3", antennas=3, trace=True)
    results = [movant.run(sweep=sweep, **keys), movant.run(sweep=sweep, out="o", **keys)]
    for result in [*results, movant.load("o"), pickle.loads(pickle.dumps(results[0]))]:
        found = result.solutions["rpa:tries=3", 3, (-90,) * 4]
        assert vars(found).keys() == vars(expected).keys()
        for name, value in vars(expected).items():
            np.testing.assert_array_equal(getattr(found, name), value, err_msg=name)
    assert list(movant.run(**keys).solutions) == keys["schemes"]


def test_solutions_that_are_absent_or_another_runs_are_refused():
    for result in (movant.run(realizations=2), movant.run(realizations=2, out="bare")):
        with pytest.raises(movant.InputError, match='save="solutions"'):
            _ = result.solutions
    first = movant.run(realizations=2, out="o", save="solutions")
    movant.run(realizations=2, out="o", save="solutions", seed=2, overwrite=True)
    with pytest.raises(movant.InputError, match="no longer holds this run"):
        _ = first.solutions


def test_many_rows_wait_in_a_file_and_come_back_whole():
    keys = {"schemes": "fpas:beams=mrt", "users": 1, "antennas": 1, "paths": 1, "si_paths": 0}
    result = movant.run(realizations=1_100_000, user_rates=True, **keys)
    assert isinstance(result._rows, movant._core.KeptRows)
    rows = pickle.loads(pickle.dumps(result)).realizations
    assert np.array_equal(rows.realization, np.arange(1_100_000))
    both = rows.downlink_user_0_rate + rows.uplink_user_0_rate
    np.testing.assert_allclose(both / 2, rows.rate, atol=1e-9)


def test_a_mat_file_has_the_outages_and_the_users_rates(has_matio):
    if not has_matio:
        pytest.skip("this build has no matio")
    loadmat = pytest.importorskip("scipy.io").loadmat
    keys = {"realizations": 30, "outage_rates": [2, 3], "sweep": {"uplink_users": [0, 2]}} | QUICK
    result = movant.run(out="o", save="mat", **keys)
    movant.run(out="p", save="mat,solutions", **keys)
    found, whole = loadmat("o/results.mat"), loadmat("p/results.mat")
    for name in ("downlink_rates", "uplink_rates"):
        np.testing.assert_allclose(found[name], whole[name], atol=1e-9)
    assert found["outage_high"][1, 0, 1] == result.details["points"][2]["outage"][1]["high"]
    assert found["outage"][1, 0, 1] == result.summary["outage_3"][2]
    assert np.isnan(found["uplink_user_outage"][:, :, 0]).all()


def test_an_older_folder_loads_and_says_what_it_lacks(source, capsys):
    shutil.copytree(source / "tests/stored/version-1/run-0.2", "old")
    result = movant.load(Path("old"))
    assert "lacks the percentiles' intervals" in capsys.readouterr().err
    assert [len(solution.rate) for solution in result.solutions.values()] == list(
        result.summary.realizations
    )
    assert result.plot(kind="cdf").lines and r"\pm" in result.to_latex()
    for ask in (lambda: result.outage, lambda: result.plot(kind="outage")):
        with pytest.raises(movant.InputError, match="outage_rates"):
            ask()


def test_rows_that_are_read_late_outlast_their_folder(monkeypatch):
    monkeypatch.setattr(movant._results, "MOST_ROWS_READ_AT_ONCE", 0)
    expected = movant.run(realizations=20, out="o", **QUICK).realizations
    result = movant.load("o")
    movant.run(out="o", resume=True, until=9, realizations=999)
    shutil.rmtree("o")
    pd.testing.assert_frame_equal(result.realizations, expected)


def test_channels_drawn_for_an_snr_name_the_power_that_it_needs():
    with pytest.warns(UserWarning, match="only with this downlink_power_dbm"):
        movant.draw(1, snr_db=10, downlink_power_dbm=20)


def test_a_solution_of_an_older_release_is_still_a_design():
    channels = movant.draw(2)
    solution = movant.solve(channels)
    del solution.search_trace
    assert movant.evaluate(channels, solution).rate == pytest.approx(solution.rate)
