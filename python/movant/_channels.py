"""Batches of channel realizations."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Axes, Complexes, Reals
from ._background import Background
from ._core import InputError
from ._keys import PathLike, study_of

# Each array's type and axes, after the realization's.
ARRAYS = {
    "downlink_gains": (complex, "downlink_users downlink_paths"),
    "downlink_directions": (float, "downlink_users downlink_paths xy"),
    "uplink_gains": (complex, "uplink_users uplink_paths"),
    "uplink_directions": (float, "uplink_users uplink_paths xy"),
    "si_response": (complex, "si_rx_paths si_tx_paths"),
    "si_rx_directions": (float, "si_rx_paths xy"),
    "si_tx_directions": (float, "si_tx_paths xy"),
    "inter_user": (complex, "downlink_users uplink_users"),
    "tx_start": (float, "tx_antennas xy"),
    "rx_start": (float, "rx_antennas xy"),
}


class Channels:
    """Realizations of the propagation. A user's channel at x is sum(gains * exp(-2j pi d.x)).

    Gains are linear amplitudes with the path loss in them, of shape (realizations, users, paths).
    Directions add a last axis of 2. Pad with zero gains, or with NaN. `si_response` is
    (realizations, rx paths, tx paths), `inter_user` is (realizations, downlink users, uplink
    users), and starts are (realizations, antennas, 2). All but the users' arrays may be left out,
    or lack the first axis and serve every realization.

    `realizations` holds each one's number in the run or draw that it came from.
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
    ) -> None:
        given = {
            name: value for name, value in locals().items() if name in ARRAYS and value is not None
        }
        if downlink_gains is None and uplink_gains is None:
            raise InputError("there are neither downlink_gains nor uplink_gains")
        axes = Axes()
        for name, value in given.items():
            dtype, names = ARRAYS[name]
            setattr(
                self,
                name,
                axes.check(name, value, dtype, f"realizations {names}", shared="link_" not in name),
            )
        for name in ARRAYS.keys() - given.keys():
            dtype, names = ARRAYS[name]
            absent: Any = np.zeros(
                [axes.lengths.get(axis, 0) for axis in ["realizations", *names.split()]], dtype
            )
            if absent.size > 0 and name != "inter_user":
                raise InputError(f"{name} is missing; it must have the shape {absent.shape}")
            setattr(self, name, None if name.endswith("_start") else absent)
        self.realizations = np.arange(len(self))

    def __len__(self) -> int:
        return len(self.downlink_gains)

    def __getitem__(self, which: Any) -> "Channels":
        """Some of the realizations. One index gives a batch of one."""
        chosen = np.atleast_1d(np.arange(len(self))[which])
        part = Channels(**{name: array[chosen] for name, array in arrays_in(self).items()})
        part.realizations = self.realizations[chosen]
        return part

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
        tx, rx = (np.asarray(positions, dtype=float) for positions in (tx_positions, rx_positions))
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
            phasors(self.si_rx_directions, rx, "a"),
            np.nan_to_num(self.si_response),
        )
        return (
            users(self.downlink_gains, self.downlink_directions, tx),
            users(self.uplink_gains, self.uplink_directions, rx),
            np.einsum(
                "r...mb,r...nb->r...mn", arriving, phasors(self.si_tx_directions, tx, "b").conj()
            ),
        )

    def save(self, file: PathLike, *, overwrite: bool = False) -> None:
        """Writes a .mat, .json or .csv channel file."""
        _core.write_channels(arrays_in(self), Path(file), overwrite)


def arrays_in(channels: Channels) -> dict[str, Any]:
    """Checked afresh, since the user may have replaced some."""
    if not isinstance(channels, Channels):
        raise InputError(f"channels must be movant.Channels, not {type(channels).__name__}")
    axes = Axes()
    return {
        name: axes.check(name, array, dtype, f"realizations {names}")
        for name, (dtype, names) in ARRAYS.items()
        if (array := getattr(channels, name)) is not None
    }


def channels_from(arrays: Mapping[str, Any]) -> Channels:
    optional = ("tx_start", "rx_start", "inter_user")
    return Channels(
        **{name: array for name, array in arrays.items() if array.size > 0 or name not in optional}
    )


def draw(
    realizations: int | None = None,
    *,
    estimate: bool = False,
    scenario: PathLike | Mapping[str, Any] | None = None,
    **keys: Any,
) -> Channels:
    """The channels that a run with these keys and `seed` uses.

    With `estimate` they have the scenario's errors, as a solver sees them.
    """
    if realizations is not None:
        keys["realizations"] = realizations
    study = study_of(scenario, keys)
    background = Background()
    return channels_from(
        background.wait_for(
            lambda: _core.channels(study, estimate, background.notice, background.progress)
        )
    )


def read_channels(file: PathLike) -> Channels:
    """A .mat, .json or .csv channel file. It says what was read, and warns of what looks wrong."""
    return draw(channels=Path(file))
