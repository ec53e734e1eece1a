"""The list of schemes, which may include the user's functions, designs and files."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._background import Background, StoppedError
from ._channels import Channels, channels_from
from ._core import InputError
from ._designs import Design, design_arrays, length_of, matched
from ._keys import PathLike, Scenario
from ._messages import remark_once
from ._origin import Origin

Algorithm = Callable[[Channels, Scenario], Design]
Scheme = str | Algorithm | tuple[str, Algorithm | Design | PathLike]


class OwnScheme:
    """Calls a user's function on the caller's thread, and keeps what it last raised."""

    def __init__(self, function: Algorithm, background: Background) -> None:
        self.function = function
        self.background = background
        self.errors: dict[str, Exception] = {}
        self.said: set[str] = set()

    def __call__(self, *request: Any) -> dict[str, Any] | str:
        try:
            return self.background.in_foreground(lambda: self._design(*request))
        except StoppedError:
            return "the run was stopped"

    def _design(
        self, arrays: dict[str, Any], settings: str, numbers: list[int], is_estimate: bool
    ) -> dict[str, Any] | str:
        scenario = Scenario._handed(json.loads(settings)["settings"], is_estimate)
        channels = channels_from(arrays)
        channels.realizations = np.array(numbers)
        channels._origin = Origin(is_estimate, is_drawn=True, run=scenario, said=self.said)
        counts = {
            key: scenario[key]
            for key in ("tx_antennas", "rx_antennas", "downlink_users", "uplink_users")
        }
        try:
            design = self.function(channels, scenario)
            found = design_arrays(design, realizations=len(numbers), **counts)
            # A function that solves channels of its own making numbers them as it likes.
            if sorted(found.get("realizations", ())) != sorted(numbers):
                found.pop("realizations", None)
            return matched(found, np.array(numbers))
        except Exception as error:
            message = f"{type(error).__name__}: {error}".encode(errors="replace").decode()
            self.errors[message] = error
            return message


def arrays_for_run(design: Design, channels: Channels | None) -> dict[str, Any]:
    """The run matches them to channels that it draws or reads, and refuses too few."""
    arrays = design_arrays(design)
    if channels is None:
        return arrays
    count = length_of(arrays)
    if count < len(channels) and (count > 1 or "realizations" in arrays):
        return arrays_for(design, arrays, channels[:count]) | {"realizations": np.arange(count)}
    return arrays_for(design, arrays, channels)


def arrays_for(design: Design, arrays: dict[str, Any], channels: Channels) -> dict[str, Any]:
    """From the design's arrays, one for each of the channels."""
    wanted, count = channels.realizations, length_of(arrays)
    in_order = np.arange(len(channels))
    # Channels that were rebuilt from arrays or a file have lost their numbers.
    if (
        count == len(channels)
        and np.array_equal(wanted, in_order)
        and not np.isin(wanted, arrays.get("realizations", wanted)).all()
        and getattr(design, "_first_channels", None) == channels.channels_id
    ):
        del arrays["realizations"]
    found, said = matched(arrays, wanted), channels._origin.said
    if "realizations" not in arrays and count > len(channels):
        remark_once(f"the channels take the first {len(channels)} of {count} designs", said)
    elif "realizations" not in arrays and count > 1 and is_shuffled(wanted):
        remark_once(
            "the channels are shuffled, and a design without `realizations` is taken in its order",
            said,
        )
    return found


def is_shuffled(numbers: Any) -> bool:
    in_order = np.arange(len(numbers))
    return np.array_equal(np.sort(numbers), in_order) and not np.array_equal(numbers, in_order)


def listed(
    schemes: Scheme | Iterable[Scheme] | Mapping[str, Any],
    channels: Channels | None,
    background: Background,
) -> tuple[list[str], list[tuple[str, Any]]]:
    """Each scheme's text, and the names and sources of the user's own."""
    if isinstance(schemes, Mapping):
        schemes = list(schemes.items())
    texts: list[str] = []
    given: list[tuple[str, Any]] = []
    entries: Iterable[Any] = [schemes] if isinstance(schemes, str) or callable(schemes) else schemes
    for entry in entries:
        if isinstance(entry, str):
            texts.append(entry)
            continue
        if callable(entry):
            entry = (
                getattr(getattr(entry, "func", entry), "__name__", type(entry).__name__),
                entry,
            )
        if not (
            isinstance(entry, tuple)
            and len(entry) == 2
            and isinstance(entry[1], str | os.PathLike | Design) | callable(entry[1])
        ):
            raise InputError(
                f"schemes: {entry!r} is not a name, a function, or a pair of a name and a "
                "function, design or file"
            )
        name, source = entry
        texts.append(f"given:label={name}")
        if isinstance(source, Design):
            given.append((name, arrays_for_run(source, channels)))
        else:
            given.append(
                (name, OwnScheme(source, background) if callable(source) else Path(source))
            )
    return texts, given
