"""What a run kept besides its statistics: in memory, or in its folder until that is asked for."""

import json
from pathlib import Path
from typing import Any

from . import _core
from ._core import InputError
from ._keys import PathLike


def stamp_of(file: Path) -> tuple[int, int] | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def saves_solutions(folder: Path) -> bool:
    """Unless the run did, such a file is the user's own."""
    try:
        return bool(json.loads((folder / "run.json").read_text(encoding="utf-8"))["solutions"])
    except (OSError, KeyError, TypeError, ValueError):
        return (folder / "solutions.jsonl").exists()


class Kept:
    def __init__(
        self,
        folder: PathLike | None,
        details: dict[str, Any],
        solutions: list[dict[str, Any]] | None = None,
        channels: dict[str, Any] | None = None,
    ) -> None:
        self.channels = channels
        self._folder = None if folder is None else Path(folder).absolute()
        self._details = details
        self._solutions = solutions
        self._stamp = self._folder and stamp_of(self._folder / "summary.json")
        self._were_saved = self._folder is not None and saves_solutions(self._folder)

    @property
    def folder(self) -> Path | None:
        """None, too, once another run has taken it."""
        is_same = self._folder and stamp_of(self._folder / "summary.json") == self._stamp
        return self._folder if is_same else None

    def file(self, name: str) -> Path:
        if self.folder is None:
            raise InputError(f"{self._folder}: it no longer holds this run; load() what is there")
        return self.folder / name

    def has_solutions(self) -> bool:
        return self._solutions is not None or self._were_saved

    def solutions(self) -> list[dict[str, Any]]:
        """The arrays of each point of the summary."""
        if not self.has_solutions():
            raise InputError('the run kept no solutions; give it save="solutions", or "trace"')
        if self._solutions is None:
            file = self.file("solutions.jsonl")
            found = _core.read_solutions(json.dumps(self._details), file)
            for arrays, point in zip(found, self._details["points"], strict=True):
                if len(arrays["rate"]) != point["realizations"]:
                    raise InputError(
                        f"{file}: it has {len(arrays['rate'])} of the {point['realizations']} "
                        f"solutions of {point['scheme']}"
                    )
            self._solutions = found
        return self._solutions
