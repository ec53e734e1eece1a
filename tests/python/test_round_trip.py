"""A run's own designs give its rates again, from every source and through every call."""

import dataclasses
import itertools
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import movant

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PARTS = ("tx_positions", "rx_positions", "tx_beamformer", "rx_beamformer", "uplink_power_w")
WHOLE = slice(None)
CALLS = {
    "solve": lambda channels, scheme, **keys: movant.solve(channels, scheme, **keys).rate,
    "evaluate": lambda channels, scheme, **keys: movant.evaluate(channels, scheme, **keys).rate,
    "run": lambda channels, scheme, **keys: movant.run(
        schemes=[scheme], channels=channels, **keys
    ).realizations.rate.to_numpy(),
}


def function_for(solution):
    def lookup(channels, scenario):
        rows = np.sort(channels.realizations)
        return movant.Design(*(getattr(solution, part)[rows] for part in PARTS), realizations=rows)

    return lookup


def write_positions(file, solution, numbers=None, **more):
    lines = [
        {part: getattr(solution, part)[row].tolist() for part in PARTS[:2]}
        | ({} if numbers is None else {"realization": numbers[row]})
        | more
        for row in range(len(solution.rate))
    ]
    Path(file).write_text("\n".join(map(json.dumps, lines)))
    return "mine", file


@pytest.mark.parametrize("seed", range(5))
def test_any_source_gives_the_runs_rates_through_any_call(seed, has_matio):
    random = np.random.default_rng(seed)
    users = {f"{link}_users": int(random.integers(1, 4)) for link in ("downlink", "uplink")}
    keys = {"tx_antennas": int(random.integers(1, 4)), "duplex": random.choice(["full", "tdd"])}
    schemes = random.permutation(["global", "fp-bsum", "fpas"]).tolist()
    powers = random.permutation([20, 30, 40]).tolist()
    rows = movant.run(
        schemes=schemes,
        sweep={"downlink_power_dbm": powers},
        realizations=6,
        seed=seed,
        out="o",
        save="solutions,mat" if has_matio else "solutions",
        **users,
        **keys,
    ).realizations
    name, keys["downlink_power_dbm"] = schemes[1], powers[1]
    right = rows[(rows.scheme == name) & (rows.downlink_power_dbm == powers[1])].rate.to_numpy()
    channels = movant.draw(6, seed=seed, **users)
    solution = movant.solve(channels, name, seed=seed, **keys)
    sources = {
        "arrays": solution,
        "function": function_for(solution),
        "lines": "o/solutions.jsonl",
    } | ({"matlab": Path("o/results.mat")} if has_matio else {})
    for which in (WHOLE, slice(3, None), random.permutation(6), [4]):
        for (kind, source), (call, rates) in itertools.product(sources.items(), CALLS.items()):
            if (kind, call) == ("function", "run") and which is not WHOLE:
                continue  # a run counts its channels from 0
            found = rates(channels[which], (name, source), **keys)
            np.testing.assert_allclose(found, right[which], atol=1e-6, err_msg=f"{kind} {call}")


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_file_for_a_saved_slice_goes_in_order(call):
    channels = movant.draw(8, users=2)[4:]
    solution = movant.solve(channels, "global")
    positions = movant.Design(solution.tx_positions, solution.rx_positions)
    right = call(channels, ("mine", positions), beams="rzf")
    for scheme in (
        write_positions("plain.jsonl", solution),
        write_positions("marked.jsonl", solution, range(4), channels_id=channels.channels_id),
    ):
        np.testing.assert_array_equal(call(channels, scheme, beams="rzf"), right)
    with pytest.warns(UserWarning, match="taken in order, as if"):
        found = call(channels, write_positions("d.jsonl", solution, range(4)), beams="rzf")
    np.testing.assert_array_equal(found, right)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_file_for_the_whole_set_serves_a_slice_only_by_its_numbers(call):
    channels = movant.draw(8, users=2)
    solution = movant.solve(channels, "global")
    numbered = write_positions("d.jsonl", solution, range(8), channels_id=channels.channels_id)
    right = call(channels, numbered, beams="rzf")
    with pytest.warns(UserWarning, match="channels_id cannot be checked"):
        np.testing.assert_array_equal(call(channels[5:], numbered, beams="rzf"), right[5:])
    with pytest.raises(movant.InputError, match="cut it to match"):
        call(channels[5:], write_positions("plain.jsonl", solution))
    with pytest.raises(movant.InputError, match="no design for realization 5"):
        call(channels[5:], write_positions("late.jsonl", solution, range(6, 14)))
    with pytest.warns(UserWarning, match="matched by number, as if"):
        found = call(channels[5:], write_positions("d.jsonl", solution, range(8)), beams="rzf")
    np.testing.assert_array_equal(found, right[5:])


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize("which", [slice(None, None, -1), slice(2, None), [0, 5, 3, 1, 2, 4]])
def test_a_slices_own_results_come_back_on_it_and_on_its_start(call, which):
    channels = movant.draw(8, users=2)[which]
    result = movant.run(schemes="global", channels=channels, out="o", save="solutions")
    for count in (len(channels), 3):
        found = call(channels[:count], ("mine", "o/solutions.jsonl"))
        np.testing.assert_allclose(found, result.realizations.rate[:count])


@pytest.mark.parametrize("which", [slice(None, None, -1), slice(4, None)])
def test_a_run_takes_a_solution_for_its_channels_however_they_come(which):
    channels = movant.draw(8, users=2)[which]
    channels.save("c.json")
    solution = movant.solve(channels, "global")

    def mine(seen, scenario):
        return movant.solve(channels[seen.realizations], "global")

    for given, scheme, batch in (("c.json", solution, 0), (channels, mine, 3), (channels, mine, 8)):
        result = movant.run(channels=given, schemes={"mine": scheme}, batch=batch)
        np.testing.assert_allclose(result.realizations.rate, solution.rate)


def test_a_solution_that_fits_in_neither_order_draws_a_warning():
    movant.draw(6).save("c.json")
    solution = movant.solve(movant.draw(6, estimate=True, gain_error_variance=0.01)[::-1])
    with pytest.warns(UserWarning, match="numbers them in another order"):
        movant.evaluate(movant.read_channels("c.json"), solution)


def test_evaluate_gives_a_function_what_solve_gives_it():
    def mine(channels, scenario):
        return movant.solve(channels, "fpas", scenario=scenario)

    keys = {"robust": True, "angle_error_rad": 0.1}
    for channels in (movant.draw(4), movant.draw(4, estimate=True, angle_error_rad=0.1)):
        right = movant.solve(channels, mine, **keys).rate
        np.testing.assert_allclose(movant.evaluate(channels, mine, **keys).rate, right)


def test_a_stated_rate_is_checked_when_the_beams_are_replaced():
    other = movant.solve(movant.draw(6, seed=2), "global")
    with pytest.warns(UserWarning, match="but the stated rate is"):
        movant.evaluate(movant.draw(6), ("mine:beams=best", other))


def test_a_solution_can_be_saved_and_copied():
    channels = movant.draw(4)[::-1]
    solution = movant.solve(channels)
    for members in (vars(solution), dataclasses.asdict(solution)):
        np.savez("s.npz", **members)
        np.testing.assert_array_equal(dict(np.load("s.npz"))["rate"], solution.rate)
    channels.save("c.json")
    found = movant.evaluate(movant.read_channels("c.json"), pickle.loads(pickle.dumps(solution)))
    np.testing.assert_allclose(found.rate, solution.rate)


def test_copies_of_a_realization_keep_their_own_designs():
    copies = movant.draw(6)[[5, 5, 5]]
    solution = movant.solve(copies)
    np.testing.assert_allclose(movant.evaluate(copies, solution).rate, solution.rate)


def test_a_function_may_not_answer_for_other_realizations():
    def mine(channels, scenario):
        return movant.Design([[0, 0]], [[0, 0]], realizations=channels.realizations + 1)

    with pytest.raises(movant.InputError, match="`realizations` lack 0"):
        movant.run(schemes=mine, antennas=1, realizations=3)


def test_evaluate_takes_a_files_keys_and_reports_a_functions_error():
    result = movant.run(schemes="fpas:duplex=tdd", realizations=3, out="o", save="solutions")
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        found = movant.evaluate(movant.draw(3), "o/solutions.jsonl")
    np.testing.assert_allclose(found.rate, result.realizations.rate)
    assert ["duplex=tdd" in str(warning.message) for warning in heard] == [True]
    with pytest.raises(movant.SchemeError, match="realization 0: ZeroDivisionError") as raised:
        movant.evaluate(movant.draw(3), lambda channels, scenario: 1 / 0)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
