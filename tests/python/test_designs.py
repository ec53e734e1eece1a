"""Channels, solutions and users' own schemes, against NumPy."""

import threading

import numpy as np
import pytest

import movant


def rates_of(channels, design):
    """At the default powers, from the model's definition."""
    down, up, leak = channels.matrices(design.tx_positions, design.rx_positions)
    beams, receivers, powers = (
        design.tx_beamformer,
        design.rx_beamformer.conj(),
        design.uplink_power_w,
    )
    heard = abs(np.einsum("rnk,rni->rki", down.conj(), beams)) ** 2
    signal = np.einsum("rkk->rk", heard)
    downlink = signal / (
        heard.sum(2)
        - signal
        + np.einsum("rkj,rj->rk", abs(channels.inter_user) ** 2, powers)
        + 1e-12
    )
    heard = abs(np.einsum("rmk,rmj->rkj", receivers, up)) ** 2 * powers[:, None]
    signal = np.einsum("rkk->rk", heard)
    leaked = (abs(np.einsum("rmk,rmn,rni->rki", receivers, leak, beams)) ** 2).sum(2)
    uplink = signal / (heard.sum(2) - signal + leaked + 1e-12 * (abs(receivers) ** 2).sum(1))
    return np.log2(1 + np.hstack([downlink, uplink])).mean(1)


def test_solve_evaluate_and_numpy_agree_with_a_run():
    channels = movant.draw(20, seed=2, downlink_users=3, uplink_users=2)
    design = movant.solve(channels, "global", tx_antennas=5, seed=2)
    assert (design.tx_positions.shape, design.rx_beamformer.shape) == ((20, 5, 2), (20, 4, 2))
    run = movant.run(
        schemes="global", realizations=20, seed=2, downlink_users=3, uplink_users=2, tx_antennas=5
    )
    assert list(design.rate) == list(run.realizations.rate)
    np.testing.assert_allclose(rates_of(channels, design), design.rate, atol=1e-7)
    verdict = movant.evaluate(channels, design)
    np.testing.assert_allclose(verdict.rate, design.rate, atol=1e-9)
    assert verdict.violations == []
    design.tx_beamformer[3] *= 2
    assert [found[:2] for found in movant.evaluate(channels, design).violations] == [
        (3, "downlink_power")
    ]


@pytest.mark.parametrize("beams", ["zf", "rzf", "mrt", "fp", "best"])
def test_rate_at_scores_each_layout_as_solve_does(beams):
    channels = movant.draw(5, users=2)
    tx, rx = np.random.default_rng(1).uniform(-2, 2, (2, 5, 37, 3, 2))
    rates = movant.rate_at(channels, tx, rx, beams=beams, precision="double")
    assert rates.shape == (5, 37)
    for candidate in (0, 19, 36):
        design = movant.solve(
            channels,
            movant.Design(tx[:, candidate], rx[:, candidate]),
            beams=beams,
            antennas=3,
            min_spacing=0,
            precision="double",
        )
        np.testing.assert_allclose(rates[:, candidate], rates_of(channels, design), atol=1e-8)
    np.testing.assert_array_equal(
        movant.rate_at(channels, tx[:, 0], rx[:, 0], beams=beams, precision="double"), rates[:, 0]
    )


def test_one_direction_needs_only_its_own_arrays():
    drawn = movant.draw(4, uplink_users=0)
    channels = movant.Channels(drawn.downlink_gains, drawn.downlink_directions)
    design = movant.solve(channels, "aps:beams=rzf")
    np.testing.assert_allclose(
        movant.rate_at(channels, design.tx_positions), design.rate, atol=1e-5
    )
    verdict = movant.evaluate(
        channels, movant.Design(design.tx_positions, tx_beamformer=design.tx_beamformer)
    )
    np.testing.assert_allclose(verdict.rate, design.rate, atol=1e-9)
    assert (
        movant.evaluate(channels, movant.Design(design.tx_positions)).rate >= design.rate - 1e-5
    ).all()


@pytest.mark.parametrize("name", ["c.json", "c.csv"])
def test_channels_survive_files_and_slices(name):
    channels = movant.draw(6, users=2)
    channels.downlink_gains[1, 0, 5:] = np.nan
    channels[1:4].save(name)
    back = movant.read_channels(name)
    np.testing.assert_array_equal(back.downlink_gains, np.nan_to_num(channels.downlink_gains[1:4]))
    np.testing.assert_array_equal(back.si_response, channels.si_response[1:4])
    assert list(channels[[4, 2]].realizations) == [4, 2]


@pytest.mark.parametrize(
    ("arrays", "named"),
    [
        (
            {"downlink_gains": np.ones((2, 3)), "downlink_directions": np.ones((2, 3, 2))},
            "downlink_gains has the shape",
        ),
        ({"downlink_gains": np.ones((2, 3, 4))}, "downlink_directions is missing"),
        (
            {"uplink_gains": np.ones((2, 3, 4)), "uplink_directions": np.ones((2, 3, 5, 2))},
            "uplink_paths=4",
        ),
        (
            {"uplink_gains": np.ones((2, 1, 1)), "uplink_directions": np.full((2, 1, 1, 2), 30)},
            "realization 0: uplink user 0",
        ),
    ],
)
def test_bad_channels_are_refused(arrays, named):
    with pytest.raises(movant.InputError, match=named):
        movant.solve(movant.Channels(**arrays))


def test_a_function_sees_the_estimate_on_the_callers_thread_and_is_scored_on_the_truth():
    errors = {"angle_error_rad": 0.1, "gain_error_variance": 0.02}
    estimate = movant.draw(40, estimate=True, **errors)

    def mine(channels, scenario):
        assert threading.current_thread() is threading.main_thread()
        assert scenario.angle_error_rad == 0.1
        np.testing.assert_array_equal(
            channels.uplink_gains, estimate.uplink_gains[channels.realizations]
        )
        return movant.solve(channels, "fpas", precision="double")

    result = movant.run(schemes=[mine, "fpas:precision=double"], realizations=40, **errors)
    rates = result.realizations.pivot(index="realization", columns="scheme", values="rate")
    np.testing.assert_allclose(rates["mine"], rates["fpas:precision=double"], atol=1e-7)
    assert list(result.summary.scheme) == ["mine", "fpas:precision=double"]


def test_an_exception_names_its_realization_and_keeps_the_rows_before_it():
    def brittle(channels, scenario):
        if 37 in channels.realizations:
            raise ZeroDivisionError("unlucky")
        return movant.Design([[0, 0]], [[0, 0]])

    with pytest.raises(
        movant.SchemeError, match="brittle: realization 37: ZeroDivisionError: unlucky"
    ) as raised:
        movant.run(schemes=["fpas", brittle], realizations=100, antennas=1)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert list(raised.value.realizations.realization.unique()) == list(range(37))


def test_a_wrong_shape_is_refused_and_a_broken_constraint_fails(capsys):
    with pytest.raises(
        movant.InputError, match=r"realization 0: .*tx_positions has the shape \(1, 3, 2\)"
    ):
        movant.run(
            schemes={"mine": lambda channels, _: movant.Design(np.zeros((len(channels), 3, 2)))},
            realizations=9,
        )
    positions = np.zeros((9, 1, 2))
    positions[4] = 3
    with pytest.warns(UserWarning, match=r"1 of 9 failed: realizations \[4\]"):
        result = movant.run(
            schemes=[("mine", movant.Design(positions, [[0, 0]]))], realizations=9, antennas=1
        )
    assert list(result.realizations.failed) == [r == 4 for r in range(9)]
    assert "mine: realization 4: tx_region" in capsys.readouterr().err


def test_ctrl_c_within_a_function_stops_the_run():
    def impatient(channels, scenario):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        movant.run(schemes=impatient)
