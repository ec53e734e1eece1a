"""Solving and scoring given channels."""

import json
import warnings
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Axes, Reals
from ._background import Background
from ._channels import Channels, arrays_in
from ._core import InputError
from ._designs import Design, Evaluation, Solution, Violation, design_arrays
from ._keys import PathLike, study_of, take_resources
from ._running import Scheme, execute, listed

ScenarioLike = PathLike | Mapping[str, Any] | None


def solve(
    channels: Channels,
    scheme: Scheme | Design = "fp-bsum",
    *,
    scenario: ScenarioLike = None,
    trace: bool = False,
    **keys: Any,
) -> Solution:
    """One scheme's designs for the channels, as a run with these keys and `seed` finds them.

    Given a Design of positions alone, it finds their beams and powers.
    """
    background = Background()
    options = take_resources(keys)
    options.save_trace = trace
    texts, given = listed(
        [("design", scheme) if isinstance(scheme, Design) else scheme], background
    )
    study = study_of(scenario, {**keys, "schemes": texts})
    settings = json.loads(study.describe())["settings"]
    if len(settings["schemes"]) > 1 or "sweep" in settings:
        raise InputError("solve() takes one scheme and no sweep; run() takes several")
    arrays = execute(study, options, channels, given, background, keep_solutions=True)["solutions"]
    solution = Solution(**{field.name: arrays[field.name] for field in fields(Solution)})
    vars(solution).update(arrays)  # a column needs a field only for type checkers
    if solution.failed.any():
        warnings.warn(
            f"{solution.failed.sum()} of {len(solution.failed)} realizations failed, from "
            f"{solution.failed.argmax()} on; their rates are NaN",
            stacklevel=2,
        )
    return solution


def evaluate(
    channels: Channels,
    design: Design,
    *,
    scenario: ScenarioLike = None,
    slack: float = 1e-6,
    **keys: Any,
) -> Evaluation:
    """Scores designs with plain code, on the channels as they are, and checks their constraints.

    Positions alone first get beams and powers from `beams`. The antenna counts are the design's,
    unless a key or a scenario states them.
    """
    given = arrays_in(channels)
    users = {f"{link}_users": given[f"{link}_gains"].shape[1] for link in ("downlink", "uplink")}
    arrays = design_arrays(design, len(channels), **users)
    counts = {
        f"{side}_antennas": arrays[f"{side}_positions"].shape[1]
        for side in ("tx", "rx")
        if f"{side}_positions" in arrays
    }
    study = study_of(counts if scenario is None else scenario, keys)
    if arrays.keys() <= {"tx_positions", "rx_positions"}:
        settings = json.loads(study.describe())["settings"]
        anywhere = {**counts, **_core.LOOSEST_LIMITS}
        solved = solve(channels, design, scenario=settings, realizations=len(channels), **anywhere)
        arrays |= {
            name: getattr(solved, name)
            for name in ("tx_beamformer", "rx_beamformer", "uplink_power_w")
        }
    rates, downlink, uplink, faults = zip(*_core.evaluate(study, given, arrays, slack), strict=True)
    return Evaluation(
        np.array(rates),
        np.array(downlink),
        np.array(uplink),
        np.array([not found for found in faults]),
        [Violation(r, *fault) for r, found in enumerate(faults) for fault in found],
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

    `beams` is "rzf" by default. "zf", "rzf" and "mrt" are fast, and "fp" and "best" solve each
    layout. Under another `objective`, that is what it gives.
    """
    given = arrays_in(channels)
    sides = []
    has_candidates = False
    for name, link, positions in (
        ("tx_positions", "downlink", tx_positions),
        ("rx_positions", "uplink", rx_positions),
    ):
        if positions is None and given[f"{link}_gains"].shape[1] > 0:
            raise InputError(f"{name} is missing, but there are {link} users")
        array = np.zeros((1, 2)) if positions is None else np.asarray(positions)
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
    study = study_of(scenario, {**keys, "tx_antennas": tx.shape[2], "rx_antennas": rx.shape[2]})
    background = Background()
    background.attach(options)
    rates = background.wait_for(lambda: _core.rates_at(study, given, tx, rx, options))
    return rates if has_candidates else rates[:, 0]
