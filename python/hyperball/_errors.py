"""Exceptions and warnings. The compiled module raises these too."""

import inspect
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_kept: ContextVar[list[str]] = ContextVar("kept")


class Error(RuntimeError):
    """Bad input, a failed system call, or a job that cannot be done."""

    __module__ = "hyperball"


class UsageError(Error, ValueError):
    """An unknown option, a wrong value, or options that contradict each other."""

    __module__ = "hyperball"


class Notice(UserWarning):
    """Something that the caller should know, such as that self-loops were dropped."""

    __module__ = "hyperball"


@contextmanager
def keeping_notices(notices: list[str]) -> Iterator[None]:
    """Meanwhile, those that bear on results are added to this list, for a report."""
    token = _kept.set(notices)
    try:
        yield
    finally:
        _kept.reset(token)


def notify(message: str, of_results: bool = True) -> None:
    """Warns at the line that called the package."""
    if of_results:
        _kept.get([]).append(message)
    frame, level = inspect.currentframe(), 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Notice, stacklevel=level)
