"""A function for each command, made from the library's table."""

from __future__ import annotations

import difflib
import inspect
import json
import numbers
import os
import textwrap
from typing import Any, Callable, Mapping

from . import _native
from ._native import Error
from ._textures import PACKAGE, as_input, warn_of

Option = Mapping[str, Any]


def identifier(name: str) -> str:
    return name.replace("-", "_").replace(" ", "_")


def keywords_of(options: list[dict[str, Any]]) -> dict[str, Option]:
    """By the first name of each."""
    return {
        identifier(option["names"][0]): option
        for option in options
        if not option["positional"] and option["names"][0] not in ("json", "quiet")
    }


def is_name(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def each_of(value: Any) -> list[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]


def may_stay_in_memory(options: list[dict[str, Any]]) -> bool:
    return any(option["in_memory"] for option in options)


class Call:
    """Gathers what the library takes."""

    def __init__(self) -> None:
        self.inputs: list[bytes] = []
        self.arguments: list[tuple[str, object]] = [("json", True)]
        self.textures: dict[str, _native.Input] = {}

    def name_for(self, value: Any, wanted: str) -> bytes:
        """An array gets a name, which stands for it in the call and in messages."""
        if is_name(value):
            return os.fsencode(value)
        name = f"{wanted}{len(self.textures)}" if wanted in self.textures else wanted
        self.textures[name] = as_input(value, name)
        return name.encode()

    def add(self, option: Option, value: Any) -> None:
        name = option["names"][0]
        if option["positional"] and option["kind"] == "path":
            self.inputs.append(self.name_for(value, f"array{len(self.inputs)}"))
        elif isinstance(value, Mapping):
            for key, one in value.items():
                self.arguments.append((name, f"{key}=".encode() + self.name_for(one, key)))
        elif option["kind"] == "path":
            self.arguments.append((name, self.name_for(value, f"{name}-array")))
        elif isinstance(value, (bool, str)):
            self.arguments.append((name, value))
        elif isinstance(value, numbers.Real):
            self.arguments.append((name, float(value)))
        else:
            self.arguments.append((name, [float(number) for number in value]))

    def add_all(self, option: Option, value: Any) -> None:
        several = option["repeats"] and option["kind"] != "numbers"
        for one in each_of(value) if several else [value]:
            self.add(option, one)


def make_function(command: str, summary: str, options: list[dict[str, Any]]) -> Callable[..., Any]:
    positional = [option for option in options if option["positional"]]
    keywords = keywords_of(options)
    by_any_name = {identifier(name): one for one in keywords.values() for name in one["names"]}

    def fill(call: Call, inputs: tuple[Any, ...], given: dict[str, Any]) -> None:
        if len(inputs) > len(positional) and not (positional and positional[-1]["repeats"]):
            raise TypeError(f"{identifier(command)}() takes {len(positional)} inputs at most")
        for place, value in enumerate(inputs):
            call.add_all(positional[min(place, len(positional) - 1)], value)
        for key, value in given.items():
            if key not in by_any_name:
                similar = difflib.get_close_matches(key, by_any_name, 1)
                hint = f". Did you mean '{similar[0]}'?" if similar else ""
                raise TypeError(f"{identifier(command)}() has no keyword '{key}'{hint}")
            if value is not None:
                call.add_all(by_any_name[key], value)

    def function(*inputs: Any, progress: Any = None, **given: Any) -> Any:
        call = Call()
        fill(call, inputs, given)
        worker = os.fsencode(PACKAGE / "bin" / ("pbrbake.exe" if os.name == "nt" else "pbrbake"))
        output, textures, said, failed = _native.run(
            command, call.inputs, call.arguments, list(call.textures.values()), worker, progress
        )
        warn_of(said)
        result = json.loads(output) if output else None
        if failed:
            errors = [one for one in said if one["severity"] == "error"]
            error = Error("\n".join(one["message"] for one in errors) or f"{command} failed")
            error.diagnostics = errors
            if result and result.keys() - {"version", "warnings", "diagnostics"}:
                error.result = result
            raise error
        return textures.get("", textures) or result

    function.__name__ = function.__qualname__ = identifier(command)
    function.__module__ = "pbrbake"
    function.__doc__ = docstring(command, summary, options)
    names = [*keywords, "progress"]
    parameters = [inspect.Parameter("inputs", inspect.Parameter.VAR_POSITIONAL)] * bool(positional)
    parameters += [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None) for key in names]
    setattr(function, "__signature__", inspect.Signature(parameters))
    return function


def docstring(command: str, summary: str, options: list[dict[str, Any]]) -> str:
    lines = [f"inputs: {option['help']}" for option in options if option["positional"]]
    lines += [f"{key}: {option['help']}" for key, option in keywords_of(options).items()]
    lines.append("progress: Is called with the name of a step and the share of it that is done")
    returns = f"Returns what `pbrbake {command} --json` prints"
    returns += ", or without an output the result itself." if may_stay_in_memory(options) else "."
    wrapped = (textwrap.fill(line, 92, subsequent_indent="    ") for line in lines)
    return "\n".join([f"{summary}.", "", *wrapped, "", returns])


def all_functions() -> dict[str, Callable[..., Any]]:
    return {identifier(row[0]): make_function(*row) for row in _native.commands()}
