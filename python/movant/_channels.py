"""Batches of channel realizations."""

from collections.abc import Mapping
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Axes, Complexes, Reals, array_of
from ._background import Background
from ._channel_arrays import ARRAYS, LINKS, OPTIONAL, checked
from ._core import InputError
from ._keys import PathLike, settings_of, study_of
from ._kinds import wrong_kind
from ._messages import warn
from ._origin import Origin
from ._paths import (
    NEGLIGIBLE_LOSS,
    PATH_LIMIT,
    loss_text,
    losses_of,
    powers_of,
    say_loss,
    strongest_of,
    within_limit,
)

# Each kind of interference: its arrays, with the gains first, and the keys that only it heeds.
INTERFERENCE = {
    "self-interference": (
        ("si_response", "si_rx_directions", "si_tx_directions"),
        ("si_db", "si_paths", "directions"),
    ),
    "inter-user gains": (("inter_user",), ("iui_db",)),
}


class Channels:
    """Realizations of the propagation. A user's channel at x is sum(gains * exp(-2j pi d.x)).

    Gains are linear amplitudes with the path loss in them, of shape (realizations, users, paths).
    Directions add a last axis of 2. Pad with zero gains, or with NaN. `si_response` is
    (realizations, rx paths, tx paths), `inter_user` is (realizations, downlink users, uplink
    users), and starts are (realizations, antennas, 2). All but the users' arrays may be left out,
    or lack the first axis and serve every realization.

    `user_region` needs `downlink_user_directions` and `uplink_user_directions`: each path's
    direction e at its user, shaped as the other directions. A user at u multiplies the path's gain
    by exp(-2j pi e.u).

    In a masked array, a path whose gain or direction is masked is padding, a masked gain of
    interference is zero, and a start that is wholly masked is no start.

    `realizations` holds each one's number in the run or draw that it came from. It chooses
    the random start and errors in solve(), so a slice gets the designs of the whole. If a slice
    repeats some, each copy gets a random start, errors and interference of its own.
    """

    downlink_gains: Complexes
    downlink_directions: Reals
    uplink_gains: Complexes
    uplink_directions: Reals
    si_response: Complexes
    si_rx_directions: Reals
    si_tx_directions: Reals
    inter_user: Complexes
    tx_start: Reals | None
    rx_start: Reals | None
    downlink_user_directions: Reals | None = None
    uplink_user_directions: Reals | None = None
    realizations: NDArray[np.int64]

    def __init__(
        self,
        downlink_gains: ArrayLike | None = None,
        downlink_directions: ArrayLike | None = None,
        uplink_gains: ArrayLike | None = None,
        uplink_directions: ArrayLike | None = None,
        *,
        si_response: ArrayLike | None = None,
        si_rx_directions: ArrayLike | None = None,
        si_tx_directions: ArrayLike | None = None,
        inter_user: ArrayLike | None = None,
        tx_start: ArrayLike | None = None,
        rx_start: ArrayLike | None = None,
        downlink_user_directions: ArrayLike | None = None,
        uplink_user_directions: ArrayLike | None = None,
    ) -> None:
        given = {
            name: value for name, value in locals().items() if name in ARRAYS and value is not None
        }
        if downlink_gains is None and uplink_gains is None:
            raise InputError("there are neither downlink_gains nor uplink_gains")
        axes = Axes()
        for name, array in checked(given, axes).items():
            setattr(self, name, array)
        for name in ARRAYS.keys() - given.keys():
            dtype, names = ARRAYS[name]
            absent: Any = np.zeros(
                [axes.lengths.get(axis, 0) for axis in ["realizations", *names.split()]], dtype
            )
            if absent.size > 0 and name not in ("inter_user", *OPTIONAL):
                raise InputError(
                    f"{name} is missing; it must have the shape {absent.shape}. Channels are "
                    "paths, each with a gain and a direction, and not matrices"
                )
            setattr(self, name, None if name in OPTIONAL else absent)
        self.realizations = np.arange(len(self))

    @cached_property
    def _origin(self) -> Origin:
        return Origin()

    @property
    def channels_id(self) -> str:
        """As in the file that save() writes. A Design that has it is refused on other channels."""
        return _core.channels_id(marked_arrays_in(self[0]))

    def __len__(self) -> int:
        return len(self.downlink_gains)

    def __getitem__(self, which: Any) -> "Channels":
        """Some of the realizations. One index gives a batch of one."""
        return self._derived(which)

    def _derived(self, which: Any = slice(None), **replaced: Any) -> "Channels":
        """A copy of some realizations. Whatever is not an array of ARRAYS is carried over here."""
        chosen = np.atleast_1d(np.arange(len(self))[which])
        arrays = self._arrays() | replaced
        part = Channels(**{name: array[chosen] for name, array in arrays.items()})
        part.realizations, part._origin = self.realizations[chosen], self._origin
        return part

    def _arrays(self) -> dict[str, Any]:
        """Checked afresh, since the user may have replaced some."""
        present = {name: array for name in ARRAYS if (array := getattr(self, name)) is not None}
        return checked(present, Axes())

    def __repr__(self) -> str:
        return (
            f"<Channels: {len(self)} realizations, {self.downlink_gains.shape[1]} downlink "
            f"and {self.uplink_gains.shape[1]} uplink users>"
        )

    def matrices(
        self, tx_positions: ArrayLike, rx_positions: ArrayLike
    ) -> tuple[Complexes, Complexes, Complexes]:
        """H_D and H_U as antennas x users, and H_SI as rx x tx antennas. User k receives h_k^H w.

        Positions are (realizations, antennas, 2), and may have further axes after the first.
        """
        arrays = self._arrays()
        tx = array_of("tx_positions", tx_positions, float)
        rx = array_of("rx_positions", rx_positions, float)
        tx, rx = (
            positions[np.newaxis] if positions.ndim == 2 else positions for positions in (tx, rx)
        )
        for name, positions in (("tx_positions", tx), ("rx_positions", rx)):
            if (
                positions.ndim < 3
                or positions.shape[-1] != 2
                or len(positions) not in (1, len(self))
            ):
                raise InputError(
                    f"{name} has the shape {positions.shape}, but it must be "
                    f"(realizations={len(self)}, antennas, 2)"
                )

        def phasors(directions: Reals, positions: Reals, paths: str) -> Any:
            positions = np.broadcast_to(positions, (len(self), *positions.shape[1:]))
            return np.exp(
                -2j
                * np.pi
                * np.einsum(f"r{paths}x,r...nx->r...n{paths}", np.nan_to_num(directions), positions)
            )

        def users(gains: Complexes, directions: Reals, positions: Reals) -> Any:
            return np.einsum(
                "rkl,r...nkl->r...nk", np.nan_to_num(gains), phasors(directions, positions, "kl")
            )

        arriving = np.einsum(
            "r...ma,rab->r...mb",
            phasors(arrays["si_rx_directions"], rx, "a"),
            np.nan_to_num(arrays["si_response"]),
        )
        return (
            users(arrays["downlink_gains"], arrays["downlink_directions"], tx),
            users(arrays["uplink_gains"], arrays["uplink_directions"], rx),
            np.einsum(
                "r...mb,r...nb->r...mn",
                arriving,
                phasors(arrays["si_tx_directions"], tx, "b").conj(),
            ),
        )

    def at_user_positions(
        self, downlink: ArrayLike | None = None, uplink: ArrayLike | None = None
    ) -> "Channels":
        """New Channels, whose gains are those of users who have moved to these positions.

        Each is (realizations, users, 2), or lacks the first axis. Without one, those users stay.
        """
        arrays, moved = self._arrays(), {}
        for link, given in zip(LINKS, (downlink, uplink), strict=True):
            gains = arrays[f"{link}_gains"]
            if given is None or np.size(given) == 0 or gains.shape[1] == 0:
                continue
            directions = arrays.get(f"{link}_user_directions")
            if directions is None or (np.isnan(directions[..., 0]) & (powers_of(gains) > 0)).any():
                raise InputError(f"the channels lack {link}_user_directions")
            axes = Axes(realizations=len(self), users=gains.shape[1])
            positions = axes.check(link, given, float, "realizations users xy", shared=True)
            if not np.isfinite(positions).all():
                raise InputError(f"{link}: the users' positions are not all finite")
            turns = np.einsum("rklx,rkx->rkl", np.nan_to_num(directions), positions)
            moved[f"{link}_gains"] = gains * np.exp(-2j * np.pi * turns)
        return self._derived(**moved)

    def strongest(self, paths: int) -> "Channels":
        """New Channels with each user's strongest `paths`, in their old order.

        It says what share of the power is lost, and does not scale up the rest. The solver takes
        1,024 paths a user. The self-interference stays as it is.
        """
        if not isinstance(paths, Integral) or isinstance(paths, bool) or paths < 1:
            raise InputError(f"paths must be a whole number from 1 up, not {paths!r}")
        kept = self._strongest(paths)
        say_loss(f"keeping each user's strongest {paths} of the paths", gain_pairs(self, kept))
        return kept

    def _strongest(self, paths: int) -> "Channels":
        arrays, kept = self._arrays(), {}
        for link in LINKS:
            gains, directions = arrays[f"{link}_gains"], arrays[f"{link}_directions"]
            index = strongest_of(link, gains, directions, paths)
            kept[f"{link}_gains"] = np.take_along_axis(gains, index, 2)
            for name in arrays.keys() & {f"{link}_directions", f"{link}_user_directions"}:
                kept[name] = np.take_along_axis(arrays[name], index[..., np.newaxis], 2)
        return self._derived(**kept)

    def with_interference(
        self, *, scenario: PathLike | Mapping[str, Any] | None = None, **keys: Any
    ) -> "Channels":
        """New Channels with random self-interference and inter-user gains, whichever these lack.

        The keys are `si_db`, `iui_db`, `si_paths`, `directions` and `seed`, and they outrank the
        `scenario`'s. Each realization gets what a run with these keys draws for its number in
        `realizations`, so a slice gets the same as the whole.
        """
        heeded = [*(key for _, own in INTERFERENCE.values() for key in own), "seed"]
        if others := [key for key in keys if key not in heeded]:
            raise InputError(f"with_interference() takes {', '.join(heeded)}, but not {others[0]}")
        arrays = self._arrays()
        lacking: list[str] = []
        for kind, (names, own) in INTERFERENCE.items():
            if not np.nan_to_num(arrays.get(names[0], 0)).any():
                lacking += names
            elif unheeded := [key for key in own if keys.get(key) is not None]:
                raise InputError(f"{unheeded[0]}: the channels already have {kind}")
        if not lacking:
            raise InputError(f"the channels already have {' and '.join(INTERFERENCE)}")
        settings = settings_of(study_of(scenario, keys))
        if swept := [key for key in heeded if key in settings.get("sweep", ())]:
            raise InputError(f"the scenario sweeps {swept[0]}, but channels hold one value of it")
        numbers = random_numbers(self)
        drawn = draw(
            int(np.max(numbers, initial=0)) + 1,
            paths=1,  # the interference does not depend on the users' paths
            **{f"{link}_users": arrays[f"{link}_gains"].shape[1] for link in LINKS},
            **{key: settings[key] for key in heeded},
        )
        return self._derived(**{name: getattr(drawn, name)[numbers] for name in lacking})

    def save(self, file: PathLike, *, overwrite: bool = False) -> None:
        """Writes a .mat, .json or .csv channel file."""
        _core.write_channels(marked_arrays_in(self), Path(file), overwrite)


def gain_pairs(whole: Channels, kept: Channels) -> list[tuple[Any, Any]]:
    before, after = whole._arrays(), kept._arrays()
    return [(before[f"{link}_gains"], after[f"{link}_gains"]) for link in LINKS]


def without_faint_excess(channels: Channels) -> Channels:
    """Paths past the solver's limit go, with a warning, if they carry next to nothing."""
    if not isinstance(channels, Channels) or all(
        np.shape(getattr(channels, f"{link}_gains"))[-1:] <= (PATH_LIMIT,) for link in LINKS
    ):
        return channels
    kept = channels._strongest(PATH_LIMIT)
    pairs = gain_pairs(channels, kept)
    if all(np.count_nonzero(powers_of(a)) == np.count_nonzero(powers_of(b)) for a, b in pairs):
        return channels
    if losses_of(pairs)[1] > NEGLIGIBLE_LOSS:
        return channels  # arrays_in() refuses them
    warn(loss_text(f"keeping each user's strongest {PATH_LIMIT} paths, the solver's limit,", pairs))
    return kept


def arrays_in(channels: Channels) -> dict[str, Any]:
    """The arrays for the solver."""
    if not isinstance(channels, Channels):
        raise wrong_kind("channels", "movant.Channels", channels)
    arrays = channels._arrays()
    for link in LINKS:
        gains, directions = f"{link}_gains", f"{link}_directions"
        if gains in arrays and directions in arrays:
            arrays[directions] = within_limit(link, arrays[gains], arrays[directions])
    return arrays


def marked_arrays_in(channels: Channels) -> dict[str, Any]:
    return arrays_in(channels) | ({"is_estimate": True} if channels._origin.is_estimate else {})


def random_numbers(channels: Channels) -> NDArray[np.int64]:
    """Those that choose their random values. Copies of one realization must not share them."""
    numbers = Axes(realizations=len(channels)).check(
        "realizations", channels.realizations, np.int64, "realizations"
    )
    return numbers if len(np.unique(numbers)) == len(numbers) else np.arange(len(numbers))


def numbered_arrays_in(channels: Channels) -> dict[str, Any]:
    return arrays_in(channels) | {"realizations": random_numbers(channels)}


def channels_from(arrays: Mapping[str, Any]) -> Channels:
    optional = ("inter_user", *OPTIONAL)
    kept = {name: array for name, array in arrays.items() if array.size > 0 or name not in optional}
    for link in LINKS:
        # The user who has the most paths may have no directions at its own end.
        if (name := f"{link}_user_directions") in kept:
            missing = kept[f"{link}_gains"].shape[2] - kept[name].shape[2]
            padding = [(0, 0), (0, 0), (0, missing), (0, 0)]
            kept[name] = np.pad(kept[name], padding, constant_values=np.nan)
    return Channels(**kept)


def draw(
    realizations: int | None = None,
    *,
    estimate: bool = False,
    scenario: PathLike | Mapping[str, Any] | None = None,
    **keys: Any,
) -> Channels:
    """The channels that a run with these keys and `seed` uses.

    With `estimate` they have the scenario's errors, as a solver sees them, and get no more. Under
    placed_for="statistics" they are then another fade, for which antennas are placed. With a
    `user_region` they have the directions at the users.
    """
    if realizations is not None:
        keys["realizations"] = realizations
    study = study_of(scenario, keys)
    background = Background()
    arrays, is_estimate = background.wait_for(
        lambda: _core.channels(study, estimate, background.notice, background.progress)
    )
    channels = channels_from(arrays)
    channels._origin = Origin(is_estimate, is_drawn="channels" not in settings_of(study))
    return channels


def read_channels(file: PathLike) -> Channels:
    """A .mat, .json or .csv channel file. It says what was read, and warns of what looks wrong."""
    return draw(channels=Path(file))
