"""Solving and scoring given channels."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Axes, Reals, array_of
from ._channels import Channels, numbered_arrays_in, without_faint_excess
from ._core import InputError, SchemeError
from ._designs import Design, Evaluation, Solution, Violation, solution_of
from ._keys import PathLike, settings_of, study_of, take_resources
from ._kinds import wrong_kind
from ._messages import warn
from ._numbering import Source
from ._running import execute
from ._schemes import Algorithm, Scheme, listed, reported

ScenarioLike = PathLike | Mapping[str, Any] | None


def is_whole(found: Mapping[str, Any]) -> bool:
    return bool(json.loads(found["json"])["points"][0]["beams"] == "own")


def solve(
    channels: Channels,
    scheme: Scheme | Design | os.PathLike[str] | None = None,
    *,
    scenario: ScenarioLike = None,
    trace: bool = False,
    **keys: Any,
) -> Solution:
    """One scheme's designs for the channels, as a run with these keys and `seed` finds them.

    The scheme may be any that run() takes, a Design, or the Path of a file of designs. By
    default it is "fp-bsum".
    A Design of positions alone gets beams and powers, and ("NAME:beams=zf", design) replaces those
    of a whole one. Within your own function, `solve(channels, "global", scenario=scenario)` finds
    the run's own designs, except under placed_for="statistics", where `global` knows more in the
    run. An estimate, from a run or from draw(), gets no more errors, and its
    rates are those on the estimate.
    """
    channels = without_faint_excess(channels)
    given_channels = numbered_arrays_in(channels)
    origin = channels._origin
    background = origin.background()
    options = take_resources(keys)
    options.save_trace = trace
    if scheme is None:
        scheme = "fp-bsum"
        if scenario is not None and settings_of(study_of(scenario, {}))["schemes"] != [scheme]:
            warn("solve() takes its scheme as an argument, not from the scenario; this is fp-bsum")
    texts, given = listed(
        [("design", scheme) if isinstance(scheme, Design | os.PathLike) else scheme],
        channels,
        background,
    )
    if asked := [key for key in _core.STATISTICS_KEYS if keys.get(key) is not None]:
        raise InputError(
            f"solve() gives every realization and no statistics; run() takes {asked[0]}"
        )
    keys |= {"schemes": texts, "until": "none"}
    settings = settings_of(study := origin.study(scenario, keys, marks_estimate=False))
    if len(settings["schemes"]) > 1 or "sweep" in settings:
        raise InputError("solve() takes one scheme and no sweep; run() takes several")
    if settings.get("realizations", 0) > len(channels) and "realizations" not in keys:
        study = origin.study(scenario, keys | {"realizations": len(channels)}, marks_estimate=False)
    if origin.has_errors_already(scenario, keys):
        given_channels["is_estimate"] = True
    origin.warn_if_uncoupled(given_channels, study)
    found = execute(study, options, given_channels, given, background, keep_solutions=True)
    if keys.get("beams", "auto") not in ("auto", None) and is_whole(found):
        warn('beams has no effect on a whole design; ("NAME:beams=...", design) replaces its own')
    solution = solution_of(found["solutions"][0])
    solution.realizations = np.array(channels.realizations[: len(solution.rate)])
    solution._source = Source.of(channels, len(solution.rate))
    if solution.failed.any():
        warn(
            f"{solution.failed.sum()} of {len(solution.failed)} realizations failed, from "
            f"{solution.failed.argmax()} on; their rates are NaN"
        )
    return solution


def evaluate(
    channels: Channels,
    design: Design | PathLike | Algorithm | tuple[str, Design | PathLike | Algorithm],
    *,
    scenario: ScenarioLike = None,
    slack: float = 1e-6,
    **keys: Any,
) -> Evaluation:
    """Scores designs with plain code, on the channels as they are, and checks their constraints.

    They come from a Design, a file or a function, which may be paired with a name as in run().
    Positions alone first get beams and powers from `beams`, on those same channels. A Design
    sets the antenna counts, unless a key or a scenario states them.
    """
    channels = without_faint_excess(channels)
    arrays = numbered_arrays_in(channels)
    origin = channels._origin
    background = origin.background()
    if not isinstance(design, Design | str | os.PathLike | tuple) and not callable(design):
        raise wrong_kind("a design", "movant.Design", design, "a file or a function would do too")
    _, given = listed(
        [design if isinstance(design, tuple) else ("design", design)], channels, background
    )
    source = given[0][1]
    counts = {
        f"{side}_antennas": source[f"{side}_positions"].shape[1]
        for side in ("tx", "rx")
        if isinstance(source, dict) and f"{side}_positions" in source
    }
    options = take_resources(keys)
    options.slack = slack
    study = origin.study(counts if scenario is None else scenario, keys)
    origin.warn_if_uncoupled(arrays, study)
    background.attach(options)
    try:
        verdicts = background.wait_for(lambda: _core.evaluate(study, arrays, given[0], options))
    except SchemeError as error:
        failure = reported(error, given)
        raise failure from failure.__cause__
    rates, downlink, uplink, faults, powers, meets = zip(*verdicts, strict=True)
    if broken := [r for r, found in enumerate(faults) if found]:
        warn(
            f"{len(broken)} of {len(faults)} designs are infeasible, such as {broken[0]} "
            f"({': '.join(faults[broken[0]][0])}); see .feasible and .violations"
        )
    return Evaluation(
        np.array(rates),
        np.array(downlink),
        np.array(uplink),
        np.array([not found for found in faults]),
        [Violation(r, *fault) for r, found in enumerate(faults) for fault in found],
        np.array(powers),
        np.array(meets),
    )


def rate_at(
    channels: Channels,
    tx_positions: ArrayLike | None,
    rx_positions: ArrayLike | None = None,
    *,
    scenario: ScenarioLike = None,
    **keys: Any,
) -> Reals:
    """The rate of each candidate layout, for a search of your own.

    Positions of shape (realizations, candidates, antennas, 2) give (realizations, candidates).
    Either axis may have length 1 and serve all, and without the candidates' axis the result lacks
    it too. A side with no users needs no positions. Layouts need not be feasible.

    `beams` is "rzf" by default, which at the default keys mutes the uplink. "controlled" is the
    cheapest that sees both arrays. "zf" and "mrt" are as fast as "rzf", and "fp" and "best" solve
    each layout. Under another `objective`, that is what it gives: for "least-power" the power in
    dBm, or NaN where a target is missed. The channels are taken as they
    are. Any distortion counts, and under `robust`, "fp" and "best" design for it. With channel
    error they then give the rate that a robust design expects.
    """
    channels = without_faint_excess(channels)
    given = numbered_arrays_in(channels)
    sides = []
    has_candidates = False
    for name, link, positions in (
        ("tx_positions", "downlink", tx_positions),
        ("rx_positions", "uplink", rx_positions),
    ):
        if positions is None and given[f"{link}_gains"].shape[1] > 0:
            raise InputError(f"{name} is missing, but there are {link} users")
        array = np.zeros((1, 2)) if positions is None else array_of(name, positions, float)
        has_candidates |= array.ndim == 4
        array = (
            array[np.newaxis, np.newaxis]
            if array.ndim == 2
            else array[:, np.newaxis]
            if array.ndim == 3
            else array
        )
        sides.append(Axes().check(name, array, float, "realizations candidates antennas xy"))
        if not np.isfinite(sides[-1]).all():
            raise InputError(f"{name} is not all finite")
    candidates = max(side.shape[1] for side in sides)
    if any(
        len(side) not in (1, len(channels)) or side.shape[1] not in (1, candidates)
        for side in sides
    ):
        raise InputError(
            f"positions of the shapes {sides[0].shape} and {sides[1].shape} do not fit each "
            f"other and {len(channels)} realizations"
        )
    tx, rx = (
        np.ascontiguousarray(np.broadcast_to(side, (len(channels), candidates, *side.shape[2:])))
        for side in sides
    )
    options = take_resources(keys)
    origin = channels._origin
    study = origin.study(scenario, {**keys, "tx_antennas": tx.shape[2], "rx_antennas": rx.shape[2]})
    origin.warn_if_uncoupled(given, study)
    background = origin.background()
    background.attach(options)
    rates = background.wait_for(lambda: _core.rates_at(study, given, tx, rx, options))
    return rates if has_candidates else rates[:, 0]
