"""The arrays of Channels: their shapes, and what a mask on them means."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from ._arrays import Axes, split_mask
from ._core import InputError
from ._kinds import advice_for, wrong_kind

# Each array's type and axes, after the realization's.
ARRAYS = {
    "downlink_gains": (complex, "downlink_users downlink_paths"),
    "downlink_directions": (float, "downlink_users downlink_paths xy"),
    "uplink_gains": (complex, "uplink_users uplink_paths"),
    "uplink_directions": (float, "uplink_users uplink_paths xy"),
    "downlink_user_directions": (float, "downlink_users downlink_paths xy"),
    "uplink_user_directions": (float, "uplink_users uplink_paths xy"),
    "si_response": (complex, "si_rx_paths si_tx_paths"),
    "si_rx_directions": (float, "si_rx_paths xy"),
    "si_tx_directions": (float, "si_tx_paths xy"),
    "inter_user": (complex, "downlink_users uplink_users"),
    "tx_start": (float, "tx_antennas xy"),
    "rx_start": (float, "rx_antennas xy"),
}
# Channels that lack one of these have None for it.
OPTIONAL = ("tx_start", "rx_start", "downlink_user_directions", "uplink_user_directions")
LINKS = ("downlink", "uplink")


def checked(given: Mapping[str, Any], axes: Axes) -> dict[str, Any]:
    """Plain arrays that agree in their shapes."""
    arrays, masks = {}, {}
    for name, value in given.items():
        if advice_for(value) and (name == "downlink_gains" or not isinstance(value, Integral)):
            raise wrong_kind(name, "an array", value)
        dtype, names = ARRAYS[name]
        form = (f"realizations {names}", "link_" not in name)
        data, mask = split_mask(value)
        arrays[name] = axes.check(name, data, dtype, *form)
        if mask is not None:
            masks[name] = axes.check(name, mask, bool, *form)
    for name, mask in masks.items():
        pad_masked(arrays, name, mask)
    return arrays


def pad_masked(arrays: dict[str, Any], name: str, mask: Any) -> None:
    """Marks as absent what is masked, and what goes with it."""

    def fill(target: str, where: Any, value: float) -> None:
        if target in arrays:
            arrays[target] = np.where(where, value, arrays[target])

    if ARRAYS[name][0] is float:
        mask = mask.any(axis=-1)  # half a pair is no pair
    if name.endswith("_user_directions"):
        fill(name, mask[..., np.newaxis], np.nan)
    elif name.startswith(LINKS):
        link = name.partition("_")[0]
        fill(f"{link}_gains", mask, np.nan)
        fill(f"{link}_directions", mask[..., np.newaxis], np.nan)
    elif name.endswith("_directions"):
        fill(name, mask[..., np.newaxis], np.nan)
        fill("si_response", np.expand_dims(mask, 2 if name == "si_rx_directions" else 1), 0)
    elif name.endswith("_start"):
        if (mask.any(axis=-1) != mask.all(axis=-1)).any() and mask.size > 0:
            raise InputError(f"{name} is masked in part; mask all of a realization's start or none")
        fill(name, mask[..., np.newaxis], np.nan)
    else:
        fill(name, mask, 0)
