"""Keyword options, turned into the text that the library's one table of options reads."""

import difflib
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeGuard

import numpy as np

from . import _core
from ._errors import UsageError
from ._options import Path
from ._running import Job, ProgressChoice

GROUPS = {name.replace("-", "_"): group for name, group in _core.option_groups.items()}
# Each takes a file, as on the command line, or the nodes themselves.
PAIR_OPTIONS = ("sources", "targets", "demand")
NODE_OPTIONS = ("nodes", "node_weights", "preference", *PAIR_OPTIONS)


def is_path(value: object) -> TypeGuard[Path]:
    return isinstance(value, str | os.PathLike)


def _text(value: object) -> bytes:
    if is_path(value):
        return os.fsencode(value)
    if isinstance(value, bool | np.bool_):
        return b"true" if value else b"false"
    if isinstance(value, float) and value.is_integer():
        return b"%d" % value
    if isinstance(value, Iterable):
        return b",".join(map(_text, value))
    return str(value).encode()


def accepted(options: Mapping[str, Any], caller: str, keywords: type) -> dict[str, Any]:
    """The options without those that are None. Each has to be a key of the TypedDict `keywords`."""
    known = list(keywords.__annotations__)
    for name in options:
        if name not in known:
            near = [] if name in GROUPS else difflib.get_close_matches(name, known, 1)
            raise UsageError(f"{caller}() has no option '{name}'" + (f"; did you mean '{near[0]}'?" if near else ""))
    return {name: value for name, value in options.items() if value is not None}


def new_job(options: Mapping[str, Any], progress: ProgressChoice) -> Job:
    """A job with every option that needs no graph to be understood."""
    job = Job(progress, "checkpoint" in options)
    for name, value in options.items():
        if name in NODE_OPTIONS and not is_path(value):
            # The library checks these against the measures before there is a graph.
            if name in PAIR_OPTIONS:
                job.core.set(name, b"-")
            continue
        if name == "labels" and not is_path(value):
            values = list(value)
        else:
            values = [bool(value) if name in ("weighted", "lengths") else value]
        for each in values:
            job.core.set(name.replace("_", "-"), _text(each))
    return job
