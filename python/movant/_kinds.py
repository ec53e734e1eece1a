"""Tells what a user passed, without importing its library, and where it belongs."""

import os
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from ._core import InputError


def is_a(value: Any, package: str, name: str | None = None) -> bool:
    return any(
        kind.__module__.partition(".")[0] == package and name in (None, kind.__name__)
        for kind in type(value).__mro__
    )


def is_old_sionna(value: Any) -> bool:
    return is_a(value, "sionna", "Paths") and hasattr(value, "apply_doppler")


def is_old_deepmimo(value: Any) -> bool:
    """Versions 2 and 3 give a list with a dict for each station."""
    station = value[0] if isinstance(value, list | tuple) and value else value
    return isinstance(station, dict) and "user" in station


def advice_for(value: Any) -> str | None:
    """For an object, or a list of them, that is known to belong elsewhere."""
    first = value
    while isinstance(first, list | tuple) and first:
        first = first[0]
    if is_old_sionna(first):
        return "these are Paths of Sionna 0.x; trace with sionna-rt 1.0 or later, for from_sionna()"
    if is_a(first, "sionna", "Paths"):
        return "movant.from_sionna() reads Sionna's Paths"
    if is_a(first, "sionna", "Scene") or is_a(first, "sionna", "PathSolver"):
        return "trace first, as in movant.from_sionna(PathSolver()(scene))"
    if is_old_deepmimo(value):
        return (
            "this looks like the output of DeepMIMO 3 or earlier; movant.from_deepmimo() needs "
            "version 4, and what its deepmimo.load() returns"
        )
    if is_a(first, "deepmimo", "Dataset") or is_a(first, "deepmimo", "MacroDataset"):
        return "movant.from_deepmimo() reads one Dataset of DeepMIMO"
    if hasattr(type(first), "shape") and len(first.shape) >= 5:
        return (
            "this looks like what Sionna's cir(), cfr() or .a gives, which has no directions; "
            "movant.from_sionna() reads the Paths themselves"
        )
    if is_a(value, "movant", "Channels"):
        return "it needs no converting"
    if isinstance(value, str | os.PathLike):
        return "movant.read_channels() reads a channel file"
    if isinstance(value, Mapping) and not is_a(value, "deepmimo"):
        return "movant.Channels(**arrays) takes named arrays"
    if isinstance(value, Integral):
        return "movant.draw() gives a number of random realizations"
    return None


def wrong_kind(name: str, wanted: str, value: Any, advice: str | None = None) -> InputError:
    advice = advice or advice_for(value)
    return InputError(
        f"{name} must be {wanted}, not {type(value).__name__}" + (f": {advice}" if advice else "")
    )
