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


class AppliedSize(float):
    """The size of an error that a run has put into the channels that it gave to a function.

    The mark is on the value, so that it outlasts `**scenario`.
    """

    is_live = True
    """Until the function returns."""


class Scenario(Mapping[str, Any]):
    """Scenario keys, as attributes or items. Pass it on as `**scenario` or `scenario=scenario`.

    It takes any key of a scenario file. The one that a run gives your function also has the run's
    `seed` and `precision`.
    """

    # Those of a run are not among the items, so that `f(seed=2, **scenario)` does not clash.
    _of_run: Mapping[str, Any] = {}

    def __init__(self, **keys: Any) -> None:
        self._keys = {
            key: keys[key] if isinstance(keys.get(key), AppliedSize) else value
            for key, value in settings_of(study_of(keys, {})).items()
            if key not in _core.RUN_KEYS or keys.get(key) is not None
        }

    @classmethod
    def _handed(cls, settings: Mapping[str, Any]) -> "Scenario":
        """For a user's function."""
        scenario = cls.__new__(cls)
        scenario._of_run = {key: settings[key] for key in ("seed", "precision")}
        scenario._keys = {
            key: AppliedSize(value) if key in _core.ERROR_KEYS and value else value
            for key, value in settings.items()
            if key not in _core.RUN_KEYS
        }
        return scenario

    def _expire(self) -> None:
        for value in self._keys.values():
            if isinstance(value, AppliedSize):
                value.is_live = False

    def __getitem__(self, key: str) -> Any:
        return self._keys[key] if key in self._keys else self._of_run[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __getattr__(self, key: str) -> Any:
        if not key.startswith("_"):
            known = {**_core.UNSET, "region_width": self["region"], **self._of_run, **self._keys}
            if key in known:
                return known[key]
        raise AttributeError(f"a scenario has no key {key!r}")

    def __repr__(self) -> str:
        return f"Scenario({', '.join(f'{key}={value!r}' for key, value in self.items())})"


def settings_of(study: _core.Study) -> dict[str, Any]:
    """Every key in use, as summary.json has them."""
    settings: dict[str, Any] = json.loads(study.describe())["settings"]
    return settings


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
    text = separator.join(map(text_of, values))
    # Without the semicolon, one list of targets would be read as a sweep over its entries.
    return f"{key}={text}{';' * (key == 'target_rate')}"


def study_of(
    scenario: PathLike | Mapping[str, Any] | None,
    keys: Mapping[str, Any],
    sweep: Mapping[str, Any] | None = None,
) -> _core.Study:
    """The keys outrank the scenario, which is a file, a folder of results or a mapping."""
    file, layers = None, [layer(keys, sweep)]
    if isinstance(scenario, Mapping):
        # Even a key that is None hides the mapping's.
        hidden = {name for key in keys for name in (key, *_core.PARTS.get(key, ()))} | {"sweep"}
        of_run = {key: scenario[key] for key in ("seed", "precision") if key in scenario}
        own = {key: value for key, value in {**of_run, **scenario}.items() if key not in hidden}
        layers.insert(0, layer(own, scenario.get("sweep")))
    elif scenario is not None:
        file = Path(scenario)
    return _core.Study(file, layers)


def layer(keys: Mapping[str, Any], sweep: Any) -> tuple[list[str], list[str]]:
    """As the texts of --set and of --sweep."""
    if not isinstance(sweep, Mapping | None):
        raise InputError('sweep must map keys to their values, as in {"antennas": [2, 4]}')
    return (
        [f"{key}={text_of(value)}" for key, value in keys.items() if value is not None],
        [sweep_text(*item) for item in (sweep or {}).items()],
    )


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
