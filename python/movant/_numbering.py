"""Whether a design's numbers and some channels' numbers name the same realizations.

Channels that are built from arrays or read from a file count from 0, whatever they were cut from.
"""

import uuid
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Complexes
from ._channel_arrays import LINKS
from ._channels import Channels
from ._messages import warn


class Source(NamedTuple):
    """The channels that a Solution is for."""

    numbering: uuid.UUID
    counts_afresh: bool
    is_estimate: bool
    marks: Complexes
    """For each realization, sums of its gains and its directions, by which to know it again."""

    @classmethod
    def of(cls, channels: Channels, count: int) -> "Source":
        """Of the first `count`."""
        origin, arrays = channels._origin, channels._arrays()
        is_whole = np.array_equal(channels.realizations, np.arange(len(channels)))
        marks = np.zeros((count, 2), complex)
        for link in LINKS:
            marks[:, 0] += np.nansum(arrays[f"{link}_gains"][:count], axis=(1, 2))
            marks[:, 1] += np.nansum(arrays[f"{link}_directions"][:count], axis=(1, 2)) @ [1, 1j]
        return cls(origin.numbering, is_whole and not origin.is_drawn, origin.is_estimate, marks)


def goes_in_order(labels: NDArray[np.int64], source: Source | None, channels: Channels) -> bool:
    """Whether designs are for the channels in their order, whatever these labels say."""
    if len(labels) != len(channels):
        return False
    if np.array_equal(labels, channels.realizations):
        return len(set(labels)) < len(labels)  # numbers cannot tell copies apart
    if source is None or len(source.marks) != len(labels):
        return False
    target = Source.of(channels, len(channels))
    row_of = {label: row for row, label in enumerate(labels)}
    rows = [row_of[number] for number in channels.realizations if number in row_of]
    has_all = len(rows) == len(labels)
    if np.allclose(source.marks, target.marks, 1e-5, 0):
        return True
    if (
        source.numbering == target.numbering
        or not (source.counts_afresh or target.counts_afresh)
        or (has_all and np.allclose(source.marks[rows], target.marks, 1e-5, 0))
    ):
        return False
    if has_all:
        warn(
            "the Solution is for other channels than these, and numbers them in another order; "
            "its designs are taken in their order"
        )
    return True
