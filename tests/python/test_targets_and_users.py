"""Least power and moving users give in Python what they give in a run."""

import pickle

import numpy as np
import pytest

import movant

BOTH = {"objective": "least-power", "user_region": 0.5, "target_rate": 1.5}


def test_every_call_gives_the_runs_power():
    result = movant.run(schemes="fpas", realizations=12, save="solutions", **BOTH)
    right = result.realizations.power_dbm.to_numpy()
    assert 0 < np.isnan(right).sum() < 12
    assert list(result.realizations.meets_targets) == list(np.isfinite(right))
    assert result.summary.power_dbm_mean[0] == pytest.approx(np.nanmean(right))
    channels = movant.draw(12, user_region=1)
    solution = movant.solve(channels, "fpas", **BOTH)
    tx, rx = solution.tx_positions, solution.rx_positions
    for powers in (
        result.solutions["fpas"].power_dbm,
        solution.power_dbm,
        movant.solve(channels, solution, **BOTH).power_dbm,
        movant.evaluate(channels, solution, **BOTH).power_dbm,
        movant.evaluate(channels, movant.Design(tx, rx), **BOTH).power_dbm,
        movant.rate_at(channels, tx, rx, beams="best", **BOTH),
    ):
        np.testing.assert_allclose(powers, right, rtol=1e-9)


def test_no_call_ignores_a_target():
    channels = movant.draw(3)
    solution = movant.solve(channels, "fpas", objective="least-power", target_rate=0.5)
    assert movant.evaluate(channels, solution, target_rate=0.5).meets_targets.all()
    assert movant.solve(channels, "fpas").meets_targets.size == 0
    with pytest.warns(UserWarning, match="by less than 0.1%"):
        assert not movant.evaluate(channels, solution, target_rate=0.5002).meets_targets.any()
    positions = movant.Design(solution.tx_positions, solution.rx_positions)
    with pytest.warns(UserWarning, match="positions alone ignore target_rate"):
        movant.evaluate(channels, positions, target_rate=0.5)
    for beams in ("controlled", "fp"):
        with pytest.warns(UserWarning, match="target_rate has no effect"):
            movant.rate_at(channels, [[0, 0]], [[0, 0]], target_rate=2, beams=beams)


def test_numpy_confirms_the_downlinks_rates_at_the_users_positions():
    channels = movant.draw(3, user_region=2, uplink_users=0)
    found = movant.solve(channels, "global", user_region=2)
    moved = channels.at_user_positions(found.downlink_user_positions)
    h = moved.matrices(found.tx_positions, found.rx_positions)[0]
    heard = abs(h.conj().swapaxes(1, 2) @ found.tx_beamformer) ** 2
    own = np.einsum("rkk->rk", heard)
    np.testing.assert_allclose(
        np.log2(1 + own / (heard.sum(axis=2) - own + 1e-12)), found.downlink_rates, atol=1e-6
    )


def test_a_function_sees_the_directions_and_places_the_users():
    def mine(channels, scenario):
        assert scenario.target_rate == 1.5
        return movant.solve(channels, "fpas", scenario=scenario)

    rows = movant.run(schemes=["fpas", mine], realizations=6, **BOTH).realizations
    np.testing.assert_allclose(rows.power_dbm[1::2], rows.power_dbm[::2], rtol=1e-9)


def test_channels_keep_the_directions_at_the_users():
    channels = movant.draw(3, user_region=1)
    channels.save("c.csv")
    for copy in (movant.read_channels("c.csv"), pickle.loads(pickle.dumps(channels))):
        np.testing.assert_array_equal(copy.uplink_user_directions, channels.uplink_user_directions)
    strongest = abs(channels.downlink_gains[2, 1]).argmax()
    np.testing.assert_array_equal(
        channels[2].strongest(1).downlink_user_directions[0, 1, 0],
        channels.downlink_user_directions[2, 1, strongest],
    )
    fixed = movant.draw(3)
    assert fixed.downlink_user_directions is None
    with pytest.raises(movant.InputError, match="no user_directions"):
        movant.solve(fixed, "global", user_region=1)
    with pytest.raises(movant.InputError, match="lack uplink_user_directions"):
        fixed.at_user_positions(uplink=np.zeros((4, 2)))


def test_sweeps_and_figures():
    keys = {"schemes": "fpas", "realizations": 8, "objective": "least-power", "users": 1}
    lists = movant.run(**keys, sweep={"target_rate": [[1, 2]]})
    assert list(lists.summary.target_rate) == ["1,2"]
    result = movant.run(**keys, user_region=1, sweep={"target_rate": [1, 2, 40]})
    assert list(result.summary.meets_targets_mean) == [1, 1, 0]
    assert result.plot().get_ylabel() == "Total power (dBm)"
    assert list(result.plot(kind="targets").lines[0].get_ydata()) == [1, 1, 0]
    assert len(result.plot(kind="user-antennas").child_axes) == 3
    assert "meet the targets" in result.to_latex()
