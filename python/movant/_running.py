"""run(): a Monte Carlo study, which may include the user's own schemes."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _core
from ._background import Background
from ._channels import Channels, arrays_in, without_faint_excess
from ._core import InputError, SchemeError
from ._kept import Kept
from ._keys import PathLike, settings_of, study_of, take_resources
from ._messages import remark
from ._results import Result, load, rows_table
from ._schemes import Given, Scheme, listed, reported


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
    arrays: dict[str, Any] | None,
    given: list[Given],
    background: Background,
    keep_solutions: bool = False,
) -> dict[str, Any]:
    """What the solver found. An error of a user's scheme carries the rows that were finished."""
    found: dict[str, Any] = {}
    background.attach(options)
    try:
        background.wait_for(lambda: _core.run(study, options, arrays, given, keep_solutions, found))
    except SchemeError as error:
        failure = reported(error, given)
        vars(failure)["realizations"] = rows_table(found["rows"], settings_of(study))
        raise failure from failure.__cause__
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
        save: Any of "solutions", "trace" and "mat", to write there too. Without `out`, the first
            two are kept in memory, for `Result.solutions`.
        resume: Goes on with the run in `out`. Alone, or with `realizations` or `until`, it takes
            that folder's scenario. With `schemes` or other keys, pass the folder as `scenario` too.
        shard: Does part I of N.
        progress: Whether to show it. By default it is shown on a terminal or in a notebook.
        **keys: Scenario keys, `realizations`, `seed`, `precision`, `until`, `outage_rates`,
            `user_rates`, and the options `backend`, `route`, `threads`, `batch`, `devices` and
            `slack`.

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
    keeps_solutions = out is None and bool(saved & {"solutions", "trace"})
    options.save_solutions &= not keeps_solutions
    options.overwrite, options.resume = bool(overwrite), bool(resume)
    options.shard_index, options.shard_count = shard
    if isinstance(scenario, str | os.PathLike):
        options.inputs = [Path(scenario)]
    in_memory = (
        None if isinstance(channels, str | os.PathLike | None) else without_faint_excess(channels)
    )
    arrays = None if in_memory is None else arrays_in(in_memory)
    texts, given = (
        listed(schemes, channels if in_memory is None else in_memory, background)
        if schemes is not None
        else (None, [])
    )
    if out is not None:
        options.out = Path(out)
        says_nothing = scenario is None and not (
            texts or sweep or keys.keys() - {"realizations", "until"}
        )
        if resume and says_nothing and (Path(out) / "run.json").exists():
            scenario = out
    if texts is not None:
        keys["schemes"] = texts
    if in_memory is None or arrays is None:
        study = study_of(
            scenario, keys if channels is None else keys | {"channels": channels}, sweep
        )
    else:
        keys["channels"] = None if out is None else stored_in(Path(out), in_memory)
        study = in_memory._origin.study(scenario, keys, sweep)
        in_memory._origin.warn_if_uncoupled(arrays, study)
        in_memory._origin.warn_if_taken_as_true(study)
    arrays = arrays if out is None else None
    found = execute(study, options, arrays, given, background, keeps_solutions)
    result = (
        load(out)
        if resume and out is not None
        else Result(json.loads(found["json"]), found["csv"], found["rows"])
    )
    result._kept = Kept(out, result.details, found.get("solutions"), arrays)
    result.table = found["table"]
    result.warn_of_failures()
    for note in result.notes:
        remark(note)
    return result
