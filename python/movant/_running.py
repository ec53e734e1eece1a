"""run(): a Monte Carlo study, which may include the user's own schemes."""

import hashlib
import inspect
import itertools
import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._background import Background, StoppedError
from ._channels import Channels, arrays_in, channels_from
from ._core import InputError, SchemeError
from ._designs import Design, design_arrays
from ._keys import PathLike, Scenario, study_of, take_resources
from ._results import Result, load, rows_table

Algorithm = Callable[[Channels, Scenario], Design]
Scheme = str | Algorithm | tuple[str, Algorithm | Design | PathLike]


class OwnScheme:
    """Calls a user's function on the caller's thread, and keeps what it last raised."""

    def __init__(self, source: Algorithm | Design, background: Background) -> None:
        self.source = source
        self.background = background
        self.errors: dict[str, Exception] = {}

    def __call__(self, arrays: dict[str, Any], settings: str, first: int) -> dict[str, Any] | str:
        try:
            return self.background.in_foreground(lambda: self._design(arrays, settings, first))
        except StoppedError:
            return "the run was stopped"

    def _design(self, arrays: dict[str, Any], settings: str, first: int) -> dict[str, Any] | str:
        channels = channels_from(arrays)
        channels.realizations += first
        scenario = Scenario(**json.loads(settings)["settings"])
        counts = {
            key: scenario[key]
            for key in ("tx_antennas", "rx_antennas", "downlink_users", "uplink_users")
        }
        try:
            design = (
                self._part(first, len(channels))
                if isinstance(self.source, Design)
                else self.source(channels, scenario)
            )
            return design_arrays(design, len(channels), **counts)
        except Exception as error:
            message = f"{type(error).__name__}: {error}".encode(errors="replace").decode()
            self.errors[message] = error
            return message

    def _part(self, first: int, count: int) -> Design:
        parts = {}
        for name in inspect.signature(Design).parameters:
            array = getattr(self.source, name)
            batched = array is not None and np.ndim(array) == (2 if name == "uplink_power_w" else 3)
            parts[name] = array[first : first + count] if batched else array
        return Design(**parts)


def listed(
    schemes: Scheme | Iterable[Scheme] | Mapping[str, Any], background: Background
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
        given.append(
            (
                name,
                Path(source)
                if isinstance(source, str | os.PathLike)
                else OwnScheme(source, background),
            )
        )
    return texts, given


def stored_in(folder: Path, channels: Channels) -> Path:
    """A folder repeats its run, so it keeps the channels, under a name that only they have."""
    digest = hashlib.sha256()
    for array in arrays_in(channels).values():
        digest.update(repr(array.shape).encode() + array.tobytes())
    file = folder / f"channels-{digest.hexdigest()[:12]}.json"
    if not file.exists():
        channels.save(file)
    return file


def execute(
    study: _core.Study,
    options: _core.Options,
    channels: Channels | None,
    given: list[tuple[str, Any]],
    background: Background,
    keep_solutions: bool = False,
) -> dict[str, Any]:
    """What the solver found. An error of a user's scheme carries the rows that were finished."""
    found: dict[str, Any] = {}
    arrays = None if channels is None else arrays_in(channels)
    background.attach(options)
    try:
        background.wait_for(lambda: _core.run(study, options, arrays, given, keep_solutions, found))
    except SchemeError as error:
        raised = itertools.chain(
            *(source.errors.items() for _, source in given if isinstance(source, OwnScheme))
        )
        cause = next((cause for message, cause in raised if str(error).endswith(message)), None)
        reported = (
            InputError(str(error)) if isinstance(cause, InputError) else SchemeError(str(error))
        )
        vars(reported)["realizations"] = rows_table(
            found["rows"], json.loads(study.describe())["settings"]
        )
        raise reported from cause
    return found


def run(
    scenario: PathLike | Mapping[str, Any] | None = None,
    *,
    schemes: Scheme | Iterable[Scheme] | Mapping[str, Any] | None = None,
    sweep: Mapping[str, Any] | None = None,
    channels: Channels | PathLike | None = None,
    out: PathLike | None = None,
    save: str | Iterable[str] = (),
    overwrite: bool = False,
    resume: bool = False,
    shard: tuple[int, int] = (0, 1),
    progress: bool | None = None,
    **keys: Any,
) -> Result:
    """Runs a Monte Carlo study, as `movant run` does.

    Args:
        scenario: A scenario file, a folder of results, or a mapping of keys.
        schemes: Texts such as "global:effort=4", functions, and pairs of a name and a function, a
            Design or a file of designs. A function takes a batch of Channels, as a solver may see
            them, and the Scenario, and returns a Design.
        sweep: Keys and their values. Several give their product.
        channels: In place of random ones.
        out: A folder for the results.
        save: Any of "solutions", "trace" and "mat", to write there too.
        shard: Does part I of N.
        progress: Whether to show it. By default it is shown on a terminal or in a notebook.
        **keys: Scenario keys, `realizations`, `seed`, `precision`, and the options `backend`,
            `route`, `threads`, `batch`, `devices` and `slack`.

    Raises:
        InputError: For bad input, such as an unknown key or a design of the wrong shape.
        SchemeError: If a function raises. The finished rows are in the error's `realizations`.
    """
    background = Background(progress, notices=progress is not False)
    options = take_resources(keys)
    saved = set(save.split(",") if isinstance(save, str) else save)
    if not saved <= {"solutions", "trace", "mat"}:
        raise InputError(f"save: {sorted(saved)} is not among solutions, trace and mat")
    options.save_solutions, options.save_trace, options.save_mat = (
        name in saved for name in ("solutions", "trace", "mat")
    )
    options.overwrite, options.resume = bool(overwrite), bool(resume)
    options.shard_index, options.shard_count = shard
    if isinstance(scenario, str | os.PathLike):
        options.inputs = [Path(scenario)]
    texts, given = listed(schemes, background) if schemes is not None else (None, [])
    if out is not None:
        options.out = Path(out)
        if isinstance(channels, Channels):
            channels = stored_in(Path(out), channels)
        says_nothing = scenario is None and not (texts or sweep or keys.keys() - {"realizations"})
        if resume and says_nothing and (Path(out) / "run.json").exists():
            scenario = out
    in_memory = None if isinstance(channels, str | os.PathLike) else channels
    if texts is not None:
        keys["schemes"] = texts
    if channels is not None:
        keys["channels"] = channels if in_memory is None else None
    study = study_of(scenario, keys, sweep)
    found = execute(study, options, in_memory, given, background)
    result = (
        load(out)
        if resume and out is not None
        else Result(json.loads(found["json"]), found["csv"], found["rows"])
    )
    result.table = found["table"]
    result.warn_of_failures()
    return result
