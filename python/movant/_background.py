"""Runs the solver on other threads, while the caller's shows progress, hears Ctrl-C, and calls the
user's functions."""

import contextlib
import queue
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from . import _core
from ._messages import remark_once, warn

T = TypeVar("T")


class StoppedError(Exception):
    """Ends the solver's work once the caller has left."""


class Background:
    def __init__(
        self,
        progress: bool | None = None,
        notices: bool = False,
        said: set[str] | None = None,
        place: str = "",
    ) -> None:
        """Remarks that are in `said` are not made again, and new ones join it."""
        self._place = place
        self._said = set() if said is None else said
        self._tasks: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = (
            queue.SimpleQueue()
        )
        self._stopped = False
        self._stop: Callable[[], None] = lambda: None
        self._notices = notices
        self._interactive = (
            sys.stderr is not None and sys.stderr.isatty() or "ipykernel" in sys.modules
        )
        self._shows_progress = progress is not False and sys.stderr is not None
        self._interval = 0.2 if self._interactive or progress else 30.0
        self._shown_at = time.monotonic()
        self._start: tuple[float, int] | None = None
        self._width = 0
        self._narrowing = ""

    def attach(self, options: _core.Options) -> None:
        self._stop = options.stopper()
        options.listen(self.notice)
        options.progress = options.reading_progress = self.progress
        options.narrowing = self.narrowing

    def in_foreground(self, task: Callable[[], T]) -> T:
        """From a solver's thread: waits for the caller's thread to do the task."""
        done: Future[T] = Future()
        self._tasks.put((task, done))
        return done.result()

    def notice(self, kind: _core.NoticeKind, message: str) -> None:
        self.in_foreground(lambda: self._say(kind, message))

    def narrowing(self, width: str) -> None:
        self._narrowing = f"  {width}"

    def progress(self, done: int, total: int) -> None:
        if self._stopped:
            raise StoppedError
        if self._shows_progress:
            self._tasks.put((lambda: self._show(done, total), Future()))

    def wait_for(self, work: Callable[[], T]) -> T:
        outcome: Future[T] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)
            self._tasks.put(None)

        worker = threading.Thread(target=attempt, name="movant")
        worker.start()
        done = None
        try:
            while item := self._next_task():
                task, done = item
                done.set_result(task())
        except BaseException:
            # The solver ends within its batch, with its finished rows saved.
            self._stopped = True
            self._stop()
            if done is not None and not done.done():
                done.set_exception(StoppedError())
            while worker.is_alive() and (item := self._tasks.get()):
                item[1].set_exception(StoppedError())
            raise
        finally:
            self._clear()
        worker.join()
        return outcome.result()

    def _next_task(self) -> tuple[Callable[[], Any], Future[Any]] | None:
        # An interrupt that is no signal to this thread does not end a wait.
        while True:
            with contextlib.suppress(queue.Empty):
                return self._tasks.get(timeout=0.1)

    def _say(self, kind: _core.NoticeKind, message: str) -> None:
        self._clear()
        if kind is _core.NoticeKind.warning:
            warn(self._place + message)
        elif self._notices or kind is not _core.NoticeKind.routine:
            remark_once(self._place + message, self._said)

    def _show(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self._start is None or done == total:
            self._start = None if done == total else (now, done)
        elif now - self._shown_at >= self._interval and done > self._start[1]:
            left = round((total - done) * (now - self._start[0]) / (done - self._start[1]))
            line = (
                f"movant: {100 * done // total:3}%  {done}/{total}  "
                f"{left // 60}:{left % 60:02} remaining{self._narrowing}"
            ).ljust(self._width)
            self._width = len(line) if self._interactive else 0
            print(
                f"\r{line}" if self._interactive else f"{line}\n",
                end="",
                file=sys.stderr,
                flush=True,
            )
            self._shown_at = now

    def _clear(self) -> None:
        if self._width > 0:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
        self._width = 0
