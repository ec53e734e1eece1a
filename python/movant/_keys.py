"""From keyword arguments to scenario keys and run options."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._core import InputError

PathLike = str | os.PathLike[str]


class Scenario(Mapping[str, Any]):
    """Scenario keys, as attributes or items. Pass it on as `**scenario` or `scenario=scenario`."""

    def __init__(self, **keys: Any) -> None:
        described = json.loads(study_of(None, keys).describe())["settings"]
        self._keys = {key: value for key, value in described.items() if key not in _core.RUN_KEYS}

    def __getitem__(self, key: str) -> Any:
        return self._keys[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __getattr__(self, key: str) -> Any:
        if not key.startswith("_"):
            known = {**_core.UNSET, "region_width": self["region"], **self._keys}
            if key in known:
                return known[key]
        raise AttributeError(f"a scenario has no key {key!r}")

    def __repr__(self) -> str:
        return f"Scenario({', '.join(f'{key}={value!r}' for key, value in self.items())})"


def text_of(value: Any) -> str:
    """As it would be written for --set."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0:
        return ",".join(map(text_of, value))
    return str(value)


def sweep_text(key: str, values: Any) -> str:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return f"{key}={text_of(values)}"
    separator = ";" if key in _core.LIST_KEYS else ","
    return f"{key}={separator.join(map(text_of, values))}"


def study_of(
    scenario: PathLike | Mapping[str, Any] | None,
    keys: Mapping[str, Any],
    sweep: Mapping[str, Any] | None = None,
) -> _core.Study:
    """The keys outrank the scenario, which is a file, a folder of results or a mapping."""
    if not isinstance(sweep, Mapping | None):
        raise InputError('sweep must map keys to their values, as in {"antennas": [2, 4]}')
    file, layers = None, [keys]
    if isinstance(scenario, Mapping):
        # Even a key that is None hides the mapping's.
        hidden = {name for key in keys for name in (key, *_core.PARTS.get(key, ()))}
        layers.insert(0, {key: value for key, value in scenario.items() if key not in hidden})
    elif scenario is not None:
        file = Path(scenario)
    settings = [
        [f"{key}={text_of(value)}" for key, value in layer.items() if value is not None]
        for layer in layers
    ]
    return _core.Study(file, settings, [sweep_text(*item) for item in (sweep or {}).items()])


def take_resources(keys: dict[str, Any]) -> _core.Options:
    """Removes the options that say where to compute."""
    options = _core.Options()
    for name, kind in (("backend", _core.Backend), ("route", _core.Route)):
        word = keys.pop(name, "auto")
        if word not in kind.__members__:
            raise InputError(f"{name}: {word!r} is not one of {', '.join(kind.__members__)}")
        setattr(options, name, kind[word])
    for name, value in (("threads", 0), ("batch", 0), ("devices", []), ("slack", options.slack)):
        given = keys.pop(name, None)
        try:
            setattr(options, name, value if given is None else given)
        except TypeError:
            raise InputError(f"{name}: {given!r} is not like {value!r}") from None
    return options
