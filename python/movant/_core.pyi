import enum
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

RUN_KEYS: list[str]  # not part of a scenario
LIST_KEYS: list[str]  # whose one value is a list of numbers
PARTS: dict[str, list[str]]  # the keys that each shorthand sets
UNSET: dict[str, int | None]  # the values of keys that a description leaves out
CHANNEL_KEYS: list[str]  # that shape only random channels
ERROR_KEYS: list[str]  # of the channel that a solver sees
STATISTICS_KEYS: list[str]  # that only a run has a use for
FIGURE_KINDS: dict[str, bool]  # whether each is drawn against a sweep

class InputError(ValueError): ...
class SchemeError(RuntimeError): ...

class Backend(enum.Enum):
    auto = 0
    cpu = 1
    cuda = 2

class Route(enum.Enum):
    auto = 0
    fused = 1
    library = 2

class NoticeKind(enum.Enum):
    routine = 0
    remark = 1
    warning = 2

class Study:
    def __init__(self, file: Path | None, layers: list[tuple[list[str], list[str]]]) -> None: ...
    def describe(self) -> str: ...

class Options:
    out: Path
    save_solutions: bool
    save_trace: bool
    save_mat: bool
    overwrite: bool
    resume: bool
    shard_index: int
    shard_count: int
    inputs: list[Path]
    slack: float
    backend: Backend
    route: Route
    threads: int
    batch: int
    devices: list[int]
    progress: Callable[[int, int], None]
    reading_progress: Callable[[int, int], None]
    narrowing: Callable[[str], None]
    def stopper(self) -> Callable[[], None]: ...
    def listen(self, hear: Callable[[NoticeKind, str], None], /) -> None: ...

class KeptRows:
    def arrays(self) -> dict[str, Any]: ...

def run(
    study: Study,
    options: Options,
    channels: dict[str, Any] | None,
    given: list[tuple[str, Any, list[int]]],
    keep_solutions: bool,
    found: dict[str, Any],
) -> None: ...
def channels(
    study: Study,
    estimate: bool,
    hear: Callable[[NoticeKind, str], None],
    progress: Callable[[int, int], None],
    /,
) -> tuple[dict[str, Any], bool]: ...
def write_channels(channels: dict[str, Any], file: Path, overwrite: bool, /) -> None: ...
def channels_id(channels: dict[str, Any], /) -> str: ...
def evaluate(
    study: Study, channels: dict[str, Any], scheme: tuple[str, Any, list[int]], options: Options, /
) -> list[tuple[float, list[float], list[float], list[tuple[str, str]], float, bool]]: ...
def rates_at(
    study: Study,
    channels: dict[str, Any],
    tx: NDArray[np.float64],
    rx: NDArray[np.float64],
    options: Options,
    /,
) -> NDArray[np.float64]: ...
def scheme_name(text: str, /) -> str: ...
def all_quantities() -> list[str]: ...
def chart(
    summary: str,
    kind: str,
    quantity: str,
    x: str,
    curves: str,
    where: list[tuple[str, str]],
    below: list[float],  # one threshold, or none for all
    rates: Callable[[int, str], NDArray[np.float64]],
    traces: Callable[[int], tuple[NDArray[np.float64], NDArray[np.float64]]],
    hear: Callable[[NoticeKind, str], None],
    /,
) -> str: ...
def antenna_map(
    summary: str,
    folder: Path | None,
    channels: dict[str, Any] | None,
    index: int,
    realization: int,
    saved: tuple[list[list[list[float]]], float, float] | None,
    of_users: bool,
) -> str: ...
def ticks(
    low: float, high: float, logarithmic: bool, whole: bool, /
) -> list[tuple[float, str]]: ...
def points_where(summary: str, where: list[tuple[str, str]], /) -> list[int]: ...
def look_over(summary: str, hear: Callable[[NoticeKind, str], None], /) -> None: ...
def latex(
    summary: str,
    quantity: str,
    percentiles: bool,
    digits: int | None,
    hear: Callable[[NoticeKind, str], None],
) -> str: ...
def read_solutions(summary: str, file: Path, /) -> list[dict[str, Any]]: ...
def version() -> str: ...
def main(words: list[bytes], /) -> int: ...
