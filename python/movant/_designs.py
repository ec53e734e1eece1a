"""Designs, and what is known of them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Axes, Complexes, Reals
from ._core import InputError


@dataclass(eq=False)
class Design:
    """Positions alone, or a whole design, for a batch of realizations.

    Positions alone get their beams and powers from the key `beams`, whose `auto` is `best`. A whole
    design without `rx_beamformer` gets MMSE receivers. An array that lacks the first axis serves
    every realization, and a side with no users needs no positions.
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


@dataclass(eq=False, repr=False, kw_only=True)
class Solution(Design):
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

    def __repr__(self) -> str:
        solved = self.rate[np.isfinite(self.rate)]
        mean = solved.mean() if len(solved) else np.nan
        mark = f" ({len(solved)} of {len(self.rate)})" if len(solved) < len(self.rate) else ""
        return f"<Solution: {len(self.rate)} realizations, mean rate {mean:.3f}{mark}>"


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


def design_arrays(design: Design, realizations: int, **lengths: int) -> dict[str, Any]:
    if not isinstance(design, Design):
        raise InputError(f"a design must be movant.Design, not {type(design).__name__}")
    if design.tx_positions is None and design.rx_positions is None:
        raise InputError("the design has neither tx_positions nor rx_positions")
    axes = Axes(realizations=realizations, **lengths)
    kinds = {
        "tx_positions": (float, "tx_antennas xy"),
        "rx_positions": (float, "rx_antennas xy"),
        "tx_beamformer": (complex, "tx_antennas downlink_users"),
        "rx_beamformer": (complex, "rx_antennas uplink_users"),
        "uplink_power_w": (float, "uplink_users"),
    }
    return {
        name: axes.check(name, value, dtype, f"realizations {names}", shared=True)
        for name, (dtype, names) in kinds.items()
        if (value := getattr(design, name)) is not None
    }
