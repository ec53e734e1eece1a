"""A run's own designs give its rates again, from every source and through every call."""

import itertools
import json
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
    with pytest.warns(UserWarning, match="taken in order. That is right only"):
        found = call(channels, write_positions("d.jsonl", solution, range(4)), beams="rzf")
    np.testing.assert_array_equal(found, right)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_file_for_the_whole_set_serves_a_slice_only_by_its_numbers(call):
    channels = movant.draw(8, users=2)
    solution = movant.solve(channels, "global")
    numbered = write_positions("d.jsonl", solution, range(8), channels_id=channels.channels_id)
    right = call(channels, numbered, beams="rzf")
    np.testing.assert_array_equal(call(channels[5:], numbered, beams="rzf"), right[5:])
    with pytest.raises(movant.InputError, match="cut it to match"):
        call(channels[5:], write_positions("plain.jsonl", solution))
    with pytest.raises(movant.InputError, match="no design for realization 5"):
        call(channels[5:], write_positions("late.jsonl", solution, range(6, 14)))
    with pytest.warns(UserWarning, match="matched by number. That is wrong if"):
        found = call(channels[::-1], write_positions("d.jsonl", solution, range(8)), beams="rzf")
    np.testing.assert_array_equal(found, right[::-1])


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
