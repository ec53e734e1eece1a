"""Channels from the paths that Sionna RT and DeepMIMO give.

The station's arrays lie in the scene's y-z plane, which is movant's x-y plane. Both libraries give
an element at x the phase +2 pi d.x, and movant -2 pi d.x. A downlink user receives h^H w, so its
gain is the conjugate of theirs. The station receives h itself, so an uplink direction is the
negative of theirs.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Complexes, Reals
from ._channels import Channels
from ._core import InputError

Link = tuple[Complexes, Reals]


def link_of(gains: Any, zenith: Any, azimuth: Any, downlink: bool) -> Link:
    """From the station's side of each path. NaN marks no path."""
    zenith, azimuth = np.asarray(zenith, dtype=float), np.asarray(azimuth, dtype=float)
    directions = np.nan_to_num(
        np.stack([np.sin(zenith) * np.sin(azimuth), np.cos(zenith)], axis=-1)
    )
    gains = np.nan_to_num(np.asarray(gains, dtype=complex))
    return (gains.conj(), directions) if downlink else (gains, -directions)


def stacked(links: list[Link]) -> Link:
    if len({len(gains) for gains, _ in links}) > 1:
        raise InputError("every realization must have the same number of users")
    most = max(gains.shape[1] for gains, _ in links)
    return (
        np.stack([np.pad(gains, [(0, 0), (0, most - gains.shape[1])]) for gains, _ in links]),
        np.stack(
            [
                np.pad(directions, [(0, 0), (0, most - directions.shape[1]), (0, 0)])
                for _, directions in links
            ]
        ),
    )


def sionna_link(paths: Any, downlink: bool) -> Link:
    # Unlike paths.a, cir() includes the carrier's phase over the delay.
    gains = np.asarray(paths.cir(normalize_delays=False, out_type="numpy")[0])
    receivers, rx_elements, transmitters, tx_elements, count, _ = gains.shape
    if rx_elements * tx_elements != 1:
        raise InputError(
            "trace with arrays of one element and one polarization, as movant places the "
            "antennas itself"
        )
    if (transmitters if downlink else receivers) != 1:
        raise InputError(
            "the station must be the only "
            f"{'transmitter of the downlink' if downlink else 'receiver of the uplink'}"
        )
    shape = (receivers * transmitters, count)
    angles = (paths.theta_t, paths.phi_t) if downlink else (paths.theta_r, paths.phi_r)
    zenith, azimuth = (
        np.reshape(angle.numpy(), shape) if count else np.zeros(shape) for angle in angles
    )
    return link_of(gains.reshape(shape), zenith, azimuth, downlink)


def from_sionna(downlink: Any = None, uplink: Any = None) -> Channels:
    """Channels from Sionna RT's `Paths`: one realization, or one for each of a list.

    In `downlink` the station is the only transmitter, and each receiver is a user. In `uplink` it
    is the only receiver. Trace with arrays of one element. The arrays' plane is that of an
    unrotated PlanarArray, with movant's x along the scene's y and its y along z.
    """
    arrays: dict[str, Any] = {}
    for name, paths in (("downlink", downlink), ("uplink", uplink)):
        if paths is not None:
            links = [
                sionna_link(one, name == "downlink")
                for one in (paths if isinstance(paths, Sequence) else [paths])
            ]
            arrays[f"{name}_gains"], arrays[f"{name}_directions"] = stacked(links)
    return Channels(**arrays)


def from_deepmimo(
    dataset: Any, downlink: ArrayLike | None = None, uplink: ArrayLike | None = None
) -> Channels:
    """Channels from a DeepMIMO `Dataset` of one base station, at the carrier frequency.

    `downlink` and `uplink` are indices of its users, of shape (realizations, users). With neither,
    each user is a realization with one downlink user. The station's rotation, the antenna patterns
    and `num_paths` are those of the dataset's channel parameters. The uplink is reciprocal.
    """
    if hasattr(type(dataset), "append"):
        if len(dataset) != 1:
            raise InputError(
                f"the dataset has {len(dataset)} pairs of station and users; choose one, as "
                "dataset[0]"
            )
        dataset = dataset[0]
    kept = dataset.ch_params["num_paths"]
    power, phase, zenith, azimuth = (
        np.asarray(dataset[key], dtype=float)[:, :kept]
        for key in ("_power_linear_ant_gain", "phase", "_aod_el_rot", "_aod_az_rot")
    )
    gains = np.sqrt(power) * np.exp(1j * np.deg2rad(phase))
    if downlink is None and uplink is None:
        downlink = np.arange(len(gains))[:, np.newaxis]
    arrays: dict[str, Any] = {}
    for name, users in (("downlink", downlink), ("uplink", uplink)):
        if users is None:
            continue
        index = np.atleast_2d(users)
        if (
            index.ndim != 2
            or index.dtype.kind not in "iu"
            or (index < 0).any()
            or (index >= len(gains)).any()
        ):
            raise InputError(
                f"{name} must hold indices below {len(gains)}, of shape (realizations, users)"
            )
        arrays[f"{name}_gains"], arrays[f"{name}_directions"] = link_of(
            gains[index], zenith[index], azimuth[index], name == "downlink"
        )
    return Channels(**arrays)
