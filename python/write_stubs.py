"""Writes __init__.pyi into the built package, which must be on the path."""

from __future__ import annotations

import textwrap

from pbrbake import _commands, _native
from pbrbake._textures import PACKAGE

HEAD = """from typing import Any, Callable, Literal, Mapping, Sequence, Union, overload

from numpy.typing import ArrayLike

from ._native import Error as Error, Texture as Texture
from ._textures import BakeWarning as BakeWarning, FileName, load as load, save as save

__version__: str
_Data = Union[FileName, Texture, ArrayLike]
"""

TYPES = {
    "toggle": "bool",
    "integer": "int",
    "number": "float",
    "numbers": "float | Sequence[float] | str",
    "size": "int | str",
    "text": "str | float",
    "path": "_Data",
}

# What a command without an output returns, where that is not always a Texture.
IN_MEMORY = {
    "capture": "Any",
    "irradiance": "Any",
    "lightmap": "dict[str, Texture]",
    "material": "dict[str, Texture]",
    "rain outline": "dict[str, Any]",
    "wet": "dict[str, Texture]",
}


def type_of(option: _commands.Option) -> str:
    name = TYPES.get(option["kind"]) or f"Literal{option['choices']}"
    if option["names"][0] == "map":
        name += " | Mapping[str, _Data]"
    return f"{name} | Sequence[{name}]" if option["repeats"] else name


def stubs() -> str:
    text = HEAD
    functions = _commands.all_functions()
    for command, _, options in _native.commands():
        name = _commands.identifier(command)
        inputs = " | ".join(type_of(option) for option in options if option["positional"])
        keywords = _commands.keywords_of(options)
        rows = {key: f"{type_of(option)} | None = ..." for key, option in keywords.items()}
        rows["progress"] = "Callable[[str, float], object] | None = ..."
        forms = [(rows, "dict[str, Any]")]
        if _commands.may_stay_in_memory(options):
            forms = [
                ({**rows, "output": "FileName"}, "dict[str, Any]"),
                ({**rows, "output": "None = ..."}, IN_MEMORY.get(command, "Texture")),
            ]
        doc = textwrap.indent(f'r"""{functions[name].__doc__}\n"""', "    ")
        for parameters, returns in forms:
            text += "\n@overload" * (len(forms) > 1) + f"\ndef {name}(\n"
            text += f"    *inputs: {inputs},\n" if inputs else "    *,\n"
            text += "".join(f"    {key}: {kind},\n" for key, kind in parameters.items())
            text += f") -> {returns}:\n{doc}\n"
    return text


if __name__ == "__main__":
    (PACKAGE / "__init__.pyi").write_text(stubs(), encoding="utf-8")
    (PACKAGE / "py.typed").touch()
