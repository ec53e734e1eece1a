"""Designs, and what is known of them."""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Axes, Complexes, Reals, array_of
from ._core import InputError
from ._numbering import Source


@dataclass(eq=False)
class Design:
    """Positions alone, or a whole design, for a batch of realizations.

    Positions alone get their beams and powers from the key `beams`, whose `auto` is `best`. A whole
    design without `rx_beamformer` gets MMSE receivers. An array that lacks the first axis
    serves every realization, and a side with no users needs no positions.
    """

    tx_positions: ArrayLike | None = None
    """(realizations, antennas, 2), in wavelengths."""
    rx_positions: ArrayLike | None = None
    tx_beamformer: ArrayLike | None = None
    """(realizations, antennas, users), in square roots of watts."""
    rx_beamformer: ArrayLike | None = None
    """(realizations, antennas, users), of any norm."""
    uplink_power_w: ArrayLike | None = None
    """(realizations, users)."""
    channels_id: str | None = ""
    """That of the very Channels that it is given with, not of those that they were cut from."""
    realizations: ArrayLike | None = None
    """Those of the Channels that it is for. It is then matched to channels by these numbers."""
    trace: ArrayLike | None = None
    """(realizations, steps): your algorithm's objective at the start and after each step, for the
    convergence figure. Shorter ones are padded with NaN, or given as lists of their own lengths."""
    downlink_user_positions: ArrayLike | None = None
    """Under `user_region`: (realizations, users, 2), each from the centre of its own square. With
    none, `best` beams move the users of positions alone, and otherwise they stay at the centres."""
    uplink_user_positions: ArrayLike | None = None


class Sourced:
    """In a slot, so that vars() and asdict() of a Solution give only what can be saved."""

    __slots__ = ("_source",)
    _source: Source


@dataclass(eq=False, repr=False, kw_only=True)
class Solution(Design, Sourced):
    """A scheme's designs and rates in bit/s/Hz, as in solutions.jsonl. Failed ones are NaN."""

    tx_positions: Reals
    rx_positions: Reals
    tx_beamformer: Complexes
    rx_beamformer: Complexes
    uplink_power_w: Reals
    rate: Reals
    least_rate: Reals
    geometric_mean_rate: Reals
    expected_rate: Reals
    """NaN unless the design is robust."""
    upper_bound: Reals
    downlink_rates: Reals
    uplink_rates: Reals
    iterations: NDArray[np.int32]
    converged: NDArray[np.bool_]
    failed: NDArray[np.bool_]
    trace: Reals
    """With `trace=True`: the rate at the start and after each iteration, padded with NaN."""
    search_trace: Reals = field(default_factory=lambda: np.empty((0, 0)))
    """With it: a placement's best score after each step of its search, or a Design's `trace`."""
    power_dbm: Reals = field(default_factory=lambda: np.empty(0))
    """All the power sent, or NaN where a target is missed. Empty without `least-power`."""
    meets_targets: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))

    def __repr__(self) -> str:
        solved = self.rate[np.isfinite(self.rate)]
        mean = solved.mean() if len(solved) else np.nan
        mark = f" ({len(solved)} of {len(self.rate)})" if len(solved) < len(self.rate) else ""
        if np.size(getattr(self, "meets_targets", ())):
            met = self.power_dbm[self.meets_targets]
            mark += f", {len(met)} meet the targets" + (
                f" at {met.mean():.3f} dBm" if len(met) else ""
            )
        return f"<Solution: {len(self.rate)} realizations, mean rate {mean:.3f}{mark}>"


def solution_of(arrays: dict[str, Any]) -> Solution:
    solution = Solution(**{f.name: arrays[f.name] for f in fields(Solution) if f.name in arrays})
    vars(solution).update(arrays)  # a column needs a field only for type checkers
    return solution


class Violation(NamedTuple):
    realization: int
    constraint: str
    detail: str


@dataclass(eq=False)
class Evaluation:
    """Each design's rates, whether it is feasible or not, and the constraints that it breaks."""

    rate: Reals
    downlink_rates: Reals
    uplink_rates: Reals
    feasible: NDArray[np.bool_]
    violations: list[Violation]
    power_dbm: Reals = field(default_factory=lambda: np.empty(0))
    """All the power sent, or NaN where it is infeasible or misses a `target_rate`."""
    meets_targets: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))


# Each array's type and axes, after the realization's.
PARTS = {
    "tx_positions": (float, "tx_antennas xy"),
    "rx_positions": (float, "rx_antennas xy"),
    "tx_beamformer": (complex, "tx_antennas downlink_users"),
    "rx_beamformer": (complex, "rx_antennas uplink_users"),
    "uplink_power_w": (float, "uplink_users"),
    "downlink_user_positions": (float, "downlink_users xy"),
    "uplink_user_positions": (float, "uplink_users xy"),
}


def trace_of(design: Design, count: int) -> Any:
    """Padded with NaN. That of a Solution is of its search, if it had one."""
    trace: Any = design.trace
    if isinstance(design, Solution):
        search = getattr(design, "search_trace", ())  # one that an older release pickled has none
        trace = search if np.size(search) else trace
        return trace if np.size(trace) and np.shape(trace)[:1] == (count,) else None
    if isinstance(trace, list | tuple) and trace and all(np.ndim(one) == 1 for one in trace):
        longest = max(map(len, trace))
        return [[*one, *[np.nan] * (longest - len(one))] for one in trace]
    return trace


def design_arrays(design: Design, **lengths: int) -> dict[str, Any]:
    """For the solver, with a first axis of one length. A Solution adds its rates and numbers."""
    if not isinstance(design, Design):
        raise InputError(f"a design must be movant.Design, not {type(design).__name__}")
    if design.tx_positions is None and design.rx_positions is None:
        raise InputError("the design has neither tx_positions nor rx_positions")
    given = {
        name: array_of(name, value, PARTS[name][0])
        for name in PARTS
        if (value := getattr(design, name)) is not None
        # A Solution's are empty where its users are fixed.
        and not (
            name.endswith("_user_positions") and isinstance(value, np.ndarray) and value.size == 0
        )
    }
    batched = [name for name, array in given.items() if array.ndim > len(PARTS[name][1].split())]
    if "realizations" not in lengths:
        lengths["realizations"] = max((len(given[name]) for name in batched), default=1)
        given |= {name: given[name][0] for name in batched if len(given[name]) == 1}
    axes = Axes(**lengths)
    arrays: dict[str, Any] = {
        name: axes.check(name, array, PARTS[name][0], f"realizations {PARTS[name][1]}", shared=True)
        for name, array in given.items()
    }
    for name, dtype in (("rate", float), ("realizations", np.int64)):
        labels: Any = getattr(design, name, None)
        # Its user may have cut the arrays of a Solution, and left these.
        is_stale = isinstance(design, Solution) and np.shape(labels) != (lengths["realizations"],)
        if labels is not None and not is_stale:
            arrays[name] = axes.check(name, labels, dtype, "realizations")
    if (trace := trace_of(design, lengths["realizations"])) is not None:
        arrays["trace"] = axes.check("trace", trace, float, "realizations steps", shared=True)
    return arrays | ({"channels_id": str(design.channels_id)} if design.channels_id else {})
