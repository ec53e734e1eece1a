"""A user's designs and functions meet the right channels, keys and baselines."""

import dataclasses
import warnings

import numpy as np
import pytest

import movant

ERROR = {"angle_error_rad": 0.1}


def rates_by_scheme(result):
    return result.realizations.pivot(index="realization", columns="scheme", values="rate")


def rebuilt(channels):
    names = [name for name in vars(channels) if name.startswith(("down", "up", "si_", "inter"))]
    return movant.Channels(**{name: getattr(channels, name) for name in names})


def positions_of(design):
    return movant.Design(design.tx_positions, design.rx_positions)


def test_the_result_says_where_beams_differ_also_once_loaded(capsys):
    def mine(channels, scenario):
        return positions_of(movant.solve(channels, "fpas", scenario=scenario))

    result = movant.run(schemes=["fpas", mine], realizations=20, out="o")
    assert list(result.summary.beams) == ["fp", "best"]
    assert "put :beams=best on fpas" in capsys.readouterr().err
    assert "put :beams=best on fpas" in repr(movant.load("o"))
    level = movant.run(schemes=["fpas:beams=best", mine], realizations=20)
    assert level.notes == []
    assert abs(level.summary.difference_mean[1]) < 1e-9


@pytest.mark.parametrize(
    "call",
    [
        lambda channels, scenario: movant.solve(channels, "global", scenario=scenario),
        lambda channels, scenario: movant.solve(channels, "global", **scenario),
        lambda channels, scenario: movant.solve(channels[::-1], "global", seed=3, **scenario),
    ],
)
@pytest.mark.parametrize(
    "keys", [{}, ERROR, {**ERROR, "robust": True}, {**ERROR, "precision": "double"}]
)
def test_a_function_that_calls_solve_gets_the_runs_own_answer(call, keys, capsys):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        result = movant.run(
            schemes={"mine": call},
            realizations=12,
            seed=3,
            users=2,
            si_db=-95,
            batch=5,
            **keys,
        )
    own = movant.run(schemes="global", realizations=12, seed=3, users=2, si_db=-95, **keys)
    np.testing.assert_allclose(rates_by_scheme(result)["mine"], own.realizations.rate, atol=1e-5)
    assert "no effect" not in capsys.readouterr().err


@pytest.mark.parametrize(
    "passed",
    [
        lambda scenario: {"scenario": scenario},
        lambda scenario: {**scenario},
        lambda scenario: {"scenario": {**scenario, "effort": 1}},
        lambda scenario: {"scenario": movant.Scenario(**scenario)},
    ],
)
def test_channels_that_a_function_builds_from_its_estimate_get_no_second_error(passed):
    def mine(channels, scenario):
        return movant.solve(rebuilt(channels), "fpas", **passed(scenario))

    result = movant.run(schemes=["fpas", mine], realizations=8, gain_error_variance=0.3, batch=3)
    assert abs(result.summary.difference_mean[1]) < 1e-5


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("which", [slice(None, None, -1), slice(4, None), [0, 2, 1]])
def test_a_solution_follows_its_channels_when_they_are_rebuilt(which):
    whole = movant.draw(8, users=2)
    part = whole[which]
    for made_for, scored_on in ((part, rebuilt(part)), (rebuilt(part), part)):
        solution = movant.solve(made_for, "global")
        np.testing.assert_allclose(movant.evaluate(scored_on, solution).rate, solution.rate)
    solution = movant.solve(rebuilt(whole), "global")
    np.testing.assert_allclose(
        movant.evaluate(rebuilt(whole)[which], solution).rate, solution.rate[which]
    )
    found = movant.solve(part, lambda seen, scenario: movant.solve(rebuilt(seen), "global"))
    np.testing.assert_allclose(found.rate, movant.solve(rebuilt(part), "global").rate)


@pytest.mark.filterwarnings("error::UserWarning")
def test_evaluate_takes_a_design_for_the_estimate():
    truth, estimate = movant.draw(8), movant.draw(8, estimate=True, **ERROR)
    solution = movant.solve(estimate, "global")
    right = movant.solve(truth, "global", **ERROR).rate
    np.testing.assert_allclose(movant.evaluate(truth, solution).rate, right, atol=0.05)
    solution.channels_id = estimate.channels_id
    np.testing.assert_allclose(movant.evaluate(truth, solution, **ERROR).rate, right, atol=0.05)


@pytest.mark.parametrize(
    "keys", [{}, {"robust": True}, {"refit": True}, {"given_is_estimate": True}]
)
def test_a_function_learns_nothing_of_the_truth_from_solve(keys):
    def mine(channels, scenario):
        solution = movant.solve(channels, "fpas", scenario=scenario)
        on_estimate = movant.evaluate(channels, solution).rate
        np.testing.assert_allclose(solution.rate, on_estimate, atol=1e-9)
        return solution

    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        movant.run(schemes=mine, channels=movant.draw(8), **ERROR, **keys)


def test_copies_of_a_realization_get_interference_of_their_own():
    one = movant.draw(1)
    bare = movant.Channels(
        one.downlink_gains, one.downlink_directions, one.uplink_gains, one.uplink_directions
    )
    assert len(set(bare[[0] * 5].with_interference().inter_user[:, 0, 0])) == 5


def test_an_estimate_gets_no_second_error():
    truth, estimate = movant.draw(8, **ERROR), movant.draw(8, estimate=True, **ERROR)
    np.testing.assert_allclose(
        movant.solve(estimate, **ERROR).tx_positions,
        movant.solve(truth, **ERROR).tx_positions,
        atol=1e-4,
    )


def test_a_slice_gets_the_designs_of_the_whole_and_copies_get_their_own_starts():
    channels = movant.draw(20, users=2)
    whole = movant.solve(channels, "global", **ERROR)
    for which in (slice(10, None), [17, 3, 4]):
        part = movant.solve(channels[which], "global", **ERROR)
        np.testing.assert_array_equal(part.rate, whole.rate[which])
    assert len(set(movant.solve(channels[[5] * 4]).rate)) == 4


def test_designs_are_matched_to_channels_by_their_numbers():
    channels = movant.draw(20, users=2)
    solution = movant.solve(channels, "global")
    plain = movant.Design(*dataclasses.astuple(solution)[:5], realizations=range(20))
    shuffled = movant.solve(channels[::-1], "global")
    for design in (solution, plain, shuffled):
        for entry in (movant.solve, movant.evaluate):
            np.testing.assert_allclose(entry(channels[10:], design).rate, solution.rate[10:])
        for given in (channels, None):
            keys = {"realizations": 20, "users": 2, "channels": given}
            result = movant.run(schemes={"mine": design}, **keys)
            np.testing.assert_allclose(result.realizations.rate, solution.rate)
    with pytest.raises(movant.InputError, match="no design for realization 10"):
        movant.evaluate(channels[10:], movant.solve(channels[:10]))
    with pytest.raises(movant.InputError, match="no design for realization 0"):
        movant.evaluate(channels[:6], movant.solve(channels[3:9]))
    with pytest.raises(movant.InputError, match="cut it to match"):
        movant.solve(channels[10:], positions_of(solution))
    first = movant.solve(channels[:1], "global")
    np.testing.assert_allclose(movant.solve(channels, first, realizations=1).rate, first.rate)
    with pytest.raises(movant.InputError, match="no design for realization 1"):
        movant.solve(channels, first)
    channels[3:9].save("c.json")
    np.testing.assert_allclose(
        movant.evaluate(movant.read_channels("c.json"), movant.solve(channels[3:9], "global")).rate,
        solution.rate[3:9],
    )
    with pytest.raises(movant.InputError, match="no design for realization 0"):
        movant.run(schemes={"mine": movant.solve(channels[10:])}, realizations=10, users=2)
    one = movant.Design(solution.tx_positions[:1], solution.rx_positions[0])
    np.testing.assert_array_equal(
        movant.solve(channels, one).tx_positions, solution.tx_positions[[0] * 20]
    )


def test_a_design_for_other_channels_or_keys_is_noticed():
    channels, other = movant.draw(6), movant.draw(6, seed=2)
    solution = movant.solve(channels, "global", duplex="tdd")
    with pytest.warns(UserWarning, match="but the stated rate is") as heard:
        movant.evaluate(channels, solution)
    assert heard[0].filename == __file__
    marked = dataclasses.replace(positions_of(solution), channels_id=channels.channels_id)
    assert movant.evaluate(channels[:4], marked).feasible.all()
    for call in (
        lambda: movant.evaluate(other, marked),
        lambda: movant.solve(other, marked),
        lambda: movant.run(schemes={"mine": marked}, realizations=6, seed=2),
    ):
        with pytest.raises(movant.InputError, match="for other channels"):
            call()


def test_an_estimate_is_known_again_in_its_file():
    estimate = movant.draw(4, estimate=True, **ERROR)
    estimate.save("e.json")
    again = movant.read_channels("e.json")
    assert again.channels_id == estimate.channels_id
    np.testing.assert_array_equal(
        movant.solve(again, **ERROR).rate, movant.solve(estimate, **ERROR).rate
    )
    with pytest.warns(UserWarning, match="scored as if they were true"):
        movant.run(channels=again)


def test_evaluate_warns_of_infeasible_designs_and_solve_of_a_scenarios_schemes():
    channels = movant.draw(3)
    with pytest.warns(UserWarning, match="not from the scenario"):
        solution = movant.solve(channels, scenario={"schemes": ["global"]})
    with pytest.warns(UserWarning, match=r"3 of 3 designs are infeasible, such as 0 \(tx_"):
        movant.evaluate(channels, solution, port_spacing=0.5)


def test_evaluate_finds_beams_on_the_channels_as_they_are():
    channels = movant.draw(8)
    positions = positions_of(movant.solve(channels, "global"))
    np.testing.assert_allclose(
        movant.evaluate(channels, positions, angle_error_rad=0.2, threads=1).rate,
        movant.solve(channels, positions).rate,
        atol=1e-9,
    )


def test_evaluate_says_that_its_beams_are_not_robust():
    with pytest.warns(UserWarning, match="robust = true has no effect"):
        movant.evaluate(movant.draw(2), movant.Design([[0, 0]], [[0, 0]]), robust=True, **ERROR)


def test_beams_replace_a_whole_designs_only_when_they_are_on_its_name(capsys):
    channels = movant.draw(6)
    whole = movant.solve(channels, "global")
    zf = movant.solve(channels, positions_of(whole), beams="zf").rate
    np.testing.assert_array_equal(movant.solve(channels, ("mine:beams=zf", whole)).rate, zf)
    for entry in (movant.solve, movant.evaluate):
        with pytest.warns(UserWarning, match="beams has no effect on a whole design"):
            rate = entry(channels, dataclasses.replace(whole, rate=None), beams="zf").rate
        np.testing.assert_allclose(rate, whole.rate)
    movant.evaluate(channels, whole, beams="zf")
    assert "beams has no effect on a whole design" in capsys.readouterr().err


def test_rate_at_says_once_that_it_cannot_see_the_receive_array(capsys):
    channels = movant.draw(4)
    tx = movant.solve(channels, "fpas").tx_positions
    rx = np.random.default_rng(1).uniform(-2, 2, (4, 100, 4, 2))
    for _ in range(3):
        blind = movant.rate_at(channels, tx, rx, si_db=-80)
    said = capsys.readouterr().err
    assert (said.count("beams=controlled"), said.count("si_db = -80 has no effect")) == (1, 1)
    seeing = movant.rate_at(movant.draw(4), tx, rx, beams="controlled")
    assert np.ptp(blind, axis=1).max() == 0 < np.ptp(seeing, axis=1).min()
    assert capsys.readouterr().err == ""


def test_rate_at_gives_solves_rate_in_any_slot_and_honours_robust():
    channels = movant.draw(6, estimate=True, users=3, **ERROR)[2:]
    design = positions_of(movant.solve(channels, "rpa"))
    tx, rx = (np.stack([side] * 3, 1) for side in (design.tx_positions, design.rx_positions))
    keys = {"beams": "best", "seed": 9}
    trusting = movant.solve(channels, design, **keys, **ERROR).rate
    robust = movant.solve(channels, design, robust=True, **keys, **ERROR).expected_rate
    assert (robust < trusting - 0.1).all()
    for more, right in (({}, trusting), ({"robust": True, **ERROR}, robust)):
        found = movant.rate_at(channels, tx, rx, **keys, **more)
        np.testing.assert_allclose(found, np.stack([right] * 3, 1), atol=1e-9)
    with pytest.warns(UserWarning, match="robust = true has no effect"):
        movant.rate_at(channels, tx, rx, robust=True, **ERROR)


def test_channels_without_interference_are_named_once():
    full = movant.draw(4)
    bare = movant.Channels(
        full.downlink_gains, full.downlink_directions, full.uplink_gains, full.uplink_directions
    )
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", UserWarning)
        movant.solve(bare, duplex="tdd")
        movant.solve(full)
        assert heard == []
        movant.run(channels=bare)
        movant.solve(bare[1:])
    said = [str(warning.message) for warning in heard]
    assert len(said) == 1
    assert "no self-interference and no inter-user gains" in said[0]


def test_a_scenario_holds_what_a_file_does():
    scenario = movant.Scenario(angle_error_deg=1, seed=5, realizations=4, sweep={"users": [1, 2]})
    with open("s.toml", "w") as file:
        file.write("angle_error_deg = 1\nseed = 5\nrealizations = 4\n[sweep]\nusers = [1, 2]\n")
    found, right = (movant.run(given, **ERROR) for given in (scenario, "s.toml"))
    assert found.details["settings"] == right.details["settings"]
    assert found.details["settings"]["seed"] == 5


def test_resuming_with_another_design_is_refused():
    def resume(x, count):
        design = movant.Design([[x, 0]], [[0, 0]])
        movant.run(schemes={"mine": design}, antennas=1, realizations=count, out="o", resume=True)

    resume(0, 2)
    with pytest.raises(movant.InputError, match="not those that the run began with"):
        resume(1, 4)
