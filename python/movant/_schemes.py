"""The list of schemes, which may include the user's functions, designs and files."""

import itertools
import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._background import Background, StoppedError
from ._channels import Channels, channels_from, read_channels
from ._core import InputError, SchemeError
from ._designs import Design, Solution, design_arrays
from ._keys import PathLike, Scenario
from ._numbering import goes_in_order
from ._origin import Origin

Algorithm = Callable[[Channels, Scenario], Design]
Scheme = str | Algorithm | tuple[str, Algorithm | Design | PathLike]
Given = tuple[str, Any, list[int]]
"""A name, its arrays or function or file, and the numbers of the channels."""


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
        scenario = Scenario._handed(json.loads(settings)["settings"])
        channels = channels_from(arrays)
        channels.realizations = np.array(numbers)
        channels._origin = Origin(is_estimate, is_drawn=True, run=scenario, said=self.said)
        counts = {
            key: scenario[key]
            for key in ("tx_antennas", "rx_antennas", "downlink_users", "uplink_users")
        }
        try:
            design = self.function(channels, scenario)
            found = arrays_for(design, channels, realizations=len(numbers), **counts)
            return in_order_of(numbers, found, isinstance(design, Solution))
        except Exception as error:
            message = f"{type(error).__name__}: {error}".encode(errors="replace").decode()
            self.errors[message] = error
            return message
        finally:
            scenario._expire()


def in_order_of(numbers: list[int], arrays: dict[str, Any], is_solution: bool) -> dict[str, Any]:
    """A function's designs for the channels that have these numbers."""
    labels = list(arrays.pop("realizations", numbers))
    # A Solution may be for channels of the function's own making. Its rates are checked.
    if labels == numbers or (is_solution and sorted(labels) != sorted(numbers)):
        return arrays
    row_of = {label: row for row, label in enumerate(labels)}
    if missing := [number for number in numbers if number not in row_of]:
        raise InputError(f"the design's `realizations` lack {missing[0]}, which was asked for")
    rows = [row_of[number] for number in numbers]
    return {name: value if name == "channels_id" else value[rows] for name, value in arrays.items()}


def arrays_for(
    design: Design, channels: Channels | PathLike | None, **lengths: int
) -> dict[str, Any]:
    """Without the numbers or the rates that mean nothing for these channels."""
    arrays = design_arrays(design, **lengths)
    if channels is None or "realizations" not in arrays:
        return arrays
    if not isinstance(channels, Channels):
        if np.array_equal(arrays["realizations"], np.arange(len(arrays["realizations"]))):
            return arrays
        channels = read_channels(channels)
    source = getattr(design, "_source", None)
    if goes_in_order(arrays["realizations"], source, channels):
        del arrays["realizations"]
    if source and source.is_estimate and not channels._origin.is_estimate:
        arrays.pop("rate", None)
    return arrays


def reported(error: SchemeError, given: list[Given]) -> Exception:
    """The error for the user, with what their function raised as its cause."""
    raised = itertools.chain(
        *(source.errors.items() for _, source, _ in given if isinstance(source, OwnScheme))
    )
    cause = next((cause for message, cause in raised if str(error).endswith(message)), None)
    found = InputError(str(error)) if isinstance(cause, InputError) else SchemeError(str(error))
    found.__cause__ = cause
    return found


def listed(
    schemes: Scheme | Iterable[Scheme] | Mapping[str, Any],
    channels: Channels | PathLike | None,
    background: Background,
) -> tuple[list[str], list[Given]]:
    """Each scheme's text, and the names and sources of the user's own."""
    if isinstance(schemes, Mapping):
        schemes = list(schemes.items())
    texts: list[str] = []
    given: list[Given] = []
    numbers = np.asarray(getattr(channels, "realizations", [])).tolist()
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
            source = arrays_for(source, channels)
        else:
            source = OwnScheme(source, background) if callable(source) else Path(source)
        given.append((name, source, numbers))
    return texts, given
