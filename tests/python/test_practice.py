"""Distortion and statistical placement give in Python what they give in a run."""

import warnings

import numpy as np
import pytest

import movant

RADIOS = {"tx_distortion_db": -30, "rx_distortion_db": -40}
STATISTICS = {"placed_for": "statistics"}


def rates_of(result, scheme):
    return result.realizations.query("scheme == @scheme").rate.to_numpy()


@pytest.mark.parametrize("robust", [False, True])
def test_every_call_scores_with_the_distortion(robust, capsys):
    keys = {**RADIOS, "robust": robust, "beams": "best"}
    channels = movant.draw(6)
    right = rates_of(movant.run(schemes="fpas", realizations=6, **keys), "fpas")
    assert (right < movant.solve(channels, "fpas", beams="best").rate - 0.1).all()
    solution = movant.solve(channels, "fpas", **keys)
    tx, rx = solution.tx_positions, solution.rx_positions
    for rates in (
        solution.rate,
        movant.evaluate(channels, solution, **RADIOS).rate,
        movant.evaluate(channels, movant.Design(tx, rx), **keys).rate,
        movant.rate_at(channels, tx, rx, **keys),
    ):
        np.testing.assert_allclose(rates, right, rtol=1e-9)
    assert ("ignores the distortion" in capsys.readouterr().err) != robust


def test_closed_form_beams_say_that_they_are_not_robust():
    with pytest.warns(UserWarning, match="closed-form beams trust the radios"):
        movant.rate_at(movant.draw(2), [[0, 0]], [[0, 0]], robust=True, **RADIOS)


@pytest.mark.parametrize("keys", [{}, {"angle_error_rad": 0.1}, {"rician_k": 5, **RADIOS}])
def test_a_function_is_placed_for_the_statistics_as_a_scheme_is(keys):
    seen = []

    def mine(channels, scenario):
        seen.append(channels)
        return movant.solve(channels, "fp-bsum", scenario=scenario)

    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        result = movant.run(
            schemes=[mine, "fp-bsum:beams=best:label=ours"],
            realizations=10,
            **STATISTICS,
            **keys,
        )
    np.testing.assert_allclose(rates_of(result, "mine"), rates_of(result, "ours"), rtol=1e-9)
    other = movant.draw(10, estimate=True, **STATISTICS, **keys)
    np.testing.assert_array_equal(
        seen[0].downlink_gains, other.downlink_gains[seen[0].realizations]
    )
    assert not np.isclose(
        other.downlink_gains, movant.draw(10, **keys).downlink_gains, atol=0
    ).any()


def test_evaluate_hides_the_true_fade_from_a_function():
    def mine(channels, scenario):
        return movant.solve(channels, "fp-bsum", scenario=scenario)

    channels = movant.draw(5)
    np.testing.assert_allclose(
        movant.evaluate(channels, mine, **STATISTICS).rate,
        movant.solve(channels, "fp-bsum:beams=best", **STATISTICS).rate,
        rtol=1e-9,
    )


def test_a_whole_design_for_another_fade_is_not_scored_in_silence():
    other = movant.draw(4, estimate=True, **STATISTICS)
    found = movant.solve(other, "fp-bsum")
    design = movant.Design(
        found.tx_positions, found.rx_positions, found.tx_beamformer, None, found.uplink_power_w
    )
    with pytest.warns(UserWarning, match="a run would solve its beams again"):
        movant.evaluate(movant.draw(4), design, **STATISTICS)


def test_evaluate_warns_where_a_run_would_give_a_function_less():
    def mine(channels, scenario):
        return movant.solve(channels, "fp-bsum", scenario=scenario)

    with pytest.warns(UserWarning, match="a run would find them on the estimate"):
        movant.evaluate(movant.draw(3), mine, gain_error_variance=0.05, **STATISTICS)
    with pytest.warns(UserWarning, match="hides nothing"):
        movant.evaluate(movant.draw(3, estimate=True, **STATISTICS), mine, **STATISTICS)


@pytest.mark.parametrize("error", [{}, {"gain_error_variance": 1e-4}])
def test_a_run_on_the_other_fade_itself_warns(error):
    other = movant.draw(3, estimate=True, **STATISTICS, **error)
    with pytest.warns(UserWarning, match="hides nothing"):
        movant.run(channels=other, **STATISTICS, **error)


def test_variants_on_an_axis_of_words_differ_in_their_markers():
    sweep = {"placed_for": ["fade", "statistics"], "robust": [False, True]}
    result = movant.run(schemes=["fpas", "fp-bsum"], realizations=2, sweep=sweep, **RADIOS)
    lines = [bars.lines[0] for bars in result.plot().containers]
    looks = {
        (str(line.get_color()), line.get_marker(), str(line.get_markerfacecolor()))
        for line in lines
    }
    assert len(looks) == len(lines) == 4
