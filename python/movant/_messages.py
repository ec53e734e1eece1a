"""Telling the user."""

import sys
import warnings
from pathlib import Path

from ._core import NoticeKind


def warn(message: str) -> None:
    """The warning points at the user's own line, however deep in the package it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def remark(message: str) -> None:
    print(f"movant: {message}", file=sys.stderr)


def remark_once(message: str, said: set[str]) -> None:
    if message not in said:
        said.add(message)
        remark(message)


def hear(kind: NoticeKind, message: str) -> None:
    """For a call that stays on the caller's thread."""
    (warn if kind is NoticeKind.warning else remark)(message)
