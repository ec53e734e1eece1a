"""Users' paths: too many of them, and keeping the strongest."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Complexes, Reals
from ._core import InputError
from ._messages import remark

PATH_LIMIT = 1024  # the solver's, for each user
NEGLIGIBLE_LOSS = 1e-4  # of a user's power


def powers_of(gains: Complexes) -> Reals:
    powers: Reals = np.abs(gains) ** 2
    return np.where(np.isnan(powers), 0, powers)


def within_limit(link: str, gains: Complexes, directions: Reals) -> Reals:
    """The directions for the solver, which counts a zero gain as a path if it has one."""
    if gains.shape[-1] <= PATH_LIMIT:
        return directions
    counts = np.count_nonzero(powers_of(gains), axis=-1)
    if (counts > PATH_LIMIT).any():
        realization, user = np.argwhere(counts > PATH_LIMIT)[0]
        raise InputError(
            f"realization {realization}: {link} user {user} has {counts[realization, user]} "
            f"paths, more than the limit of {PATH_LIMIT}; channels.strongest({PATH_LIMIT}) keeps "
            "the strongest, and says what share of the power is lost"
        )
    return np.where((gains == 0)[..., np.newaxis], np.nan, directions)


def strongest_of(link: str, gains: Complexes, directions: Reals, count: int) -> NDArray[np.intp]:
    """The indices of each user's strongest paths, in their old order."""
    powers = powers_of(gains)
    # The solver refuses these, and dropping them here would hide the fault.
    followed = np.logical_or.accumulate(powers[..., ::-1] > 0, axis=-1)[..., ::-1]
    faulty = np.isinf(gains) | (np.isnan(gains) & followed & ~np.isnan(directions).any(axis=-1))
    if faulty.any():
        raise InputError(f"{link}_gains{np.argwhere(faulty)[0].tolist()} is not finite")
    return np.sort(np.argsort(-powers, axis=-1, kind="stable")[..., :count], axis=-1)


def losses_of(pairs: list[tuple[Any, Any]]) -> tuple[float, float]:
    """The share of the power lost in all, and by the user who loses most. The pairs are gains
    before and after."""
    whole, kept = (
        np.concatenate([powers_of(gains).sum(axis=-1).ravel() for gains in side])
        for side in zip(*pairs, strict=True)
    )
    lost = np.maximum(whole - kept, 0)
    share = lost.sum() / whole.sum() if whole.any() else 0
    return float(share), float(np.max(lost[whole > 0] / whole[whole > 0], initial=0))


def loss_text(cause: str, pairs: list[tuple[Any, Any]]) -> str:
    share, worst = losses_of(pairs)
    return (
        f"{cause} loses {100 * share:.3g}% of the users' power, and at most "
        f"{100 * worst:.3g}% of one user's"
    )


def say_loss(cause: str, pairs: list[tuple[Any, Any]]) -> None:
    remark(loss_text(cause, pairs))
