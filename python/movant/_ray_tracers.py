"""Channels from the paths that Sionna RT and DeepMIMO give.

The station's arrays lie in its own y-z plane, which is movant's x-y plane. Both libraries give an
element at x the phase +2 pi d.x, and movant -2 pi d.x. A downlink user receives h^H w, so its gain
is the conjugate of theirs. The station receives h itself, so an uplink direction is the negative of
theirs. The same holds at each user, whose antenna moves in its own y-z plane.
"""

import os
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Complexes, Reals, array_of
from ._channels import Channels
from ._core import InputError
from ._kinds import advice_for, is_a, is_old_sionna, wrong_kind
from ._messages import warn
from ._paths import powers_of, say_loss
from ._sionna_hook import Device, devices_of, lone_device, watch_sionna
from ._sionna_roles import check_roles

Link = tuple[Complexes, Reals, Reals]
PARTS = ("gains", "directions", "user_directions")

# On import, since a trace comes before the call that reads it.
watch_sionna()


def plane_of(yaw: float, tilt: float, roll: float) -> Reals:
    """The y and z axes, as columns, after turns about z, y and x (3GPP TR 38.901, 7.1-4)."""
    axes = np.eye(3)
    for angle, i, j in ((roll, 1, 2), (tilt, 2, 0), (yaw, 0, 1)):
        cos, sin = np.cos(angle), np.sin(angle)
        axes[i], axes[j] = cos * axes[i] - sin * axes[j], sin * axes[i] + cos * axes[j]
    return axes[:, 1:]


def directions_of(zenith: Any, azimuth: Any, plane: Reals | None = None) -> Reals:
    """At one end of each path, in that end's plane. NaN marks no path."""
    zenith, azimuth = np.asarray(zenith, dtype=float), np.asarray(azimuth, dtype=float)
    rays = [np.sin(zenith) * np.cos(azimuth), np.sin(zenith) * np.sin(azimuth), np.cos(zenith)]
    directions: Reals = np.nan_to_num(np.stack(rays, axis=-1)) @ (
        plane_of(0, 0, 0) if plane is None else plane
    )
    return directions


def link_of(gains: Any, at_station: Reals, at_users: Reals, downlink: bool) -> Link:
    gains = np.nan_to_num(np.asarray(gains, dtype=complex))
    return (gains.conj(), at_station, at_users) if downlink else (gains, -at_station, -at_users)


def arrays_of(name: str, links: list[Link]) -> dict[str, Any]:
    """From a link for each realization."""
    if len({len(link[0]) for link in links}) > 1:
        raise InputError("every realization must have the same number of users")
    most = max(link[0].shape[1] for link in links)

    def padded(array: Any) -> Any:
        return np.pad(array, [(0, 0), (0, most - array.shape[1]), (0, 0)][: array.ndim])

    return {
        f"{name}_{part}": np.stack([padded(link[i]) for link in links])
        for i, part in enumerate(PARTS)
    }


def sionna_traces(name: str, given: Any) -> list[Any]:
    is_list = isinstance(given, Sequence) and not isinstance(given, str)
    traces = list(given) if is_list else [given]
    if not traces:
        raise InputError(f"{name} is an empty list; it needs Paths for each realization")
    for paths in traces:
        if not is_a(paths, "sionna", "Paths") or is_old_sionna(paths):
            raise wrong_kind(
                name,
                "the Paths that Sionna RT's PathSolver returns, or a list of them",
                paths,
                advice_for(paths) or "movant.Channels() takes arrays of gains and directions",
            )
    return traces


def planes_of(devices: list[Device]) -> Reals | None:
    turns = [np.ravel(device.orientation.numpy()).astype(float) for device in devices]
    return np.stack([plane_of(*turn) for turn in turns]) if turns else None


def sionna_link(paths: Any, downlink: bool) -> Link:
    # Unlike paths.a, cir() includes the carrier's phase over the delay.
    gains = np.asarray(paths.cir(normalize_delays=False, out_type="numpy")[0])
    receivers, rx_elements, transmitters, tx_elements, count, _ = gains.shape
    if rx_elements * tx_elements != 1:
        raise InputError(
            "trace with arrays of one element and one polarization, as movant places the "
            "antennas itself"
        )
    shape = (receivers * transmitters, count)

    def end_of(transmitter: bool) -> Reals:
        angles = (paths.theta_t, paths.phi_t) if transmitter else (paths.theta_r, paths.phi_r)
        zenith, azimuth = (
            np.reshape(angle.numpy(), shape) if count else np.zeros(shape) for angle in angles
        )
        return directions_of(zenith, azimuth, planes_of(devices_of(paths, transmitter)))

    return link_of(gains.reshape(shape), end_of(downlink), end_of(not downlink), downlink)


def from_sionna(downlink: Any = None, uplink: Any = None) -> Channels:
    """Channels from Sionna RT's `Paths`: one realization, or one for each of a list.

    In `downlink` the station is the only transmitter, and each receiver is a user. In `uplink` it
    is the only receiver. Trace with arrays of one element. The arrays' plane is that of a
    PlanarArray on the station as it was turned for the trace, with movant's x along the station's y
    and its y along z. Import movant before tracing, since Paths do not keep the orientation unless
    movant notes it. Each user's antenna moves in the same plane of that user.

    The channels have no interference: see `Channels.with_interference()`. Every path is kept: see
    `Channels.strongest()`.
    """
    links = {
        name: sionna_traces(name, given)
        for name, given in (("downlink", downlink), ("uplink", uplink))
        if given is not None
    }
    if not links:
        raise InputError("from_sionna() needs the Paths of a downlink, an uplink or both")
    doubts = check_roles(links)
    arrays: dict[str, Any] = {}
    for name, traces in links.items():
        is_down = name == "downlink"
        arrays |= arrays_of(name, [sionna_link(paths, is_down) for paths in traces])
        if not all(lone_device(paths, is_down) for paths in traces):
            doubts.append(
                f"the {name} does not say how the station was turned, so its orientation is taken "
                "as (0, 0, 0); import movant before tracing"
            )
    for doubt in doubts:
        warn(doubt)
    return Channels(**arrays)


def one_dataset(given: Any) -> Any:
    """A copy without DeepMIMO's caches, which may date from another rotation or pattern."""
    dataset = given
    while is_a(dataset, "deepmimo", "MacroDataset") or (
        isinstance(dataset, list) and dataset and is_a(dataset[0], "deepmimo")
    ):
        if len(dataset) != 1:
            snapshots = is_a(dataset, "deepmimo", "DynamicDataset")
            raise InputError(
                f"the dataset has {len(dataset)} "
                f"{'snapshots' if snapshots else 'pairs of station and users'}; choose one "
                "Dataset, as dataset[0]"
            )
        dataset = dataset[0]
    if not is_a(dataset, "deepmimo", "Dataset"):
        advice = None
        if isinstance(dataset, str | os.PathLike):
            advice = f"pass deepmimo.load({os.fspath(dataset)!r})"
        elif isinstance(dataset, np.ndarray):
            advice = "channel matrices have no directions; pass what deepmimo.load() returns"
        raise wrong_kind("dataset", "a Dataset of DeepMIMO 4", dataset, advice)
    # Read first, as that sets the defaults. It is shared, so a random rotation is drawn only once.
    parameters = dataset.ch_params
    kept = {key: dataset[key] for key in list(dataset) if not key.startswith("_")}
    return sys.modules["deepmimo"].Dataset({**kept, "ch_params": parameters})


def from_deepmimo(
    dataset: Any, downlink: ArrayLike | None = None, uplink: ArrayLike | None = None
) -> Channels:
    """Channels from a DeepMIMO `Dataset` of one base station, at the carrier frequency.

    `downlink` and `uplink` are indices of its users, of shape (realizations, users). With neither,
    each user is a realization with one downlink user. The rotations, the antenna patterns
    and `num_paths` are those of the dataset's channel parameters, and it says what power
    `num_paths` cuts off. The uplink is reciprocal. The channels have no interference: see
    `Channels.with_interference()`.
    """
    dataset = one_dataset(dataset)
    kept = dataset.ch_params["num_paths"]
    if np.prod(dataset.ch_params["ue_antenna"]["shape"]) > 1:
        warn("movant's users have one antenna, so only the first of ue_antenna is used")
    power, phase = (
        np.asarray(dataset[key], dtype=float) for key in ("_power_linear_ant_gain", "phase")
    )
    at_station, at_users = (
        directions_of(dataset[f"_{end}_el_rot"], dataset[f"_{end}_az_rot"])
        for end in ("aod", "aoa")
    )
    gains = np.sqrt(power) * np.exp(1j * np.deg2rad(phase))
    if downlink is None and uplink is None:
        downlink = np.arange(len(gains))[:, np.newaxis]
    arrays: dict[str, Any] = {}
    cuts = []
    for name, users in (("downlink", downlink), ("uplink", uplink)):
        if users is None:
            continue
        index = np.atleast_2d(array_of(name, users, None))
        if (
            index.ndim != 2
            or index.dtype.kind not in "iu"
            or (index < 0).any()
            or (index >= len(gains)).any()
        ):
            raise InputError(
                f"{name} must hold indices below {len(gains)}, of shape (realizations, users)"
            )
        link = link_of(
            gains[index, :kept],
            at_station[index, :kept],
            at_users[index, :kept],
            name == "downlink",
        )
        arrays |= {f"{name}_{part}": array for part, array in zip(PARTS, link, strict=True)}
        cuts.append((gains[index], gains[index, :kept]))
    if any(powers_of(whole[..., kept:]).any() for whole, _ in cuts):
        say_loss(f"the dataset's num_paths of {kept}", cuts)
    return Channels(**arrays)
