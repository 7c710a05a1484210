"""Shows the keywords of `_options` to `help`, to `inspect.signature` and so to notebooks."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

from . import _core

Function = TypeVar("Function", bound=Callable[..., Any])


def help_of(keyword: str) -> str:
    """The line of the table of options, with other options spelled as keywords."""
    line = _core.option_help[keyword.replace("_", "-")]
    return re.sub(r"--([a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", line) + "."


def with_keywords(options: type) -> Callable[[Function], Function]:
    """Spells out the `**options` of a function, whose keys and types are those of a TypedDict."""

    def spell_out(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        types = options.__annotations__
        more = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=types[name])
            for name in types
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[*own, *more])
        del function.__annotations__["options"]
        function.__annotations__.update(types)
        lines = [f"    {name}: {help_of(name)}" for name in types]
        function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", "Keyword Args:", *lines])
        return function

    return spell_out
