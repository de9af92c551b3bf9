"""Textures between arrays and files."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterable, Union

from . import _native
from ._native import Texture

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

FileName = Union[str, bytes, "os.PathLike[str]"]

PACKAGE = Path(__file__).resolve().parent
# The library would look for it beside the program, which here is Python.
for module in PACKAGE.glob("lib/pbrbake/pbrbake_*"):
    os.environ.setdefault("PBRBAKE_OIIO_MODULE", str(module))


class BakeWarning(UserWarning):
    """Something was repaired or lost."""

    diagnostic: dict[str, Any]


def warn_of(diagnostics: Iterable[dict[str, Any]]) -> None:
    """Call it from the function that the user called."""
    for diagnostic in diagnostics:
        if diagnostic["severity"] == "warning":
            warning = BakeWarning(diagnostic["message"])
            warning.diagnostic = diagnostic
            warnings.warn(warning, stacklevel=3)


def load(*files: FileName, layout: str | None = None, as_stored: bool = False) -> Texture:
    """Reads a file, or the six faces of a cube. numpy.asarray gives the texture's first level.

    layout: As --layout. "flat" keeps a picture whose proportions are those of a panorama.
    as_stored: Leaves sRGB as it is, from 0 to 1, and does not make it linear.
    """
    texture, said = _native.load([os.fsencode(file) for file in files], layout, as_stored)
    warn_of(said)
    return texture


def save(
    file: FileName,
    texture: Texture | ArrayLike,
    *,
    format: str | None = None,
    layout: str | None = None,
) -> list[str]:
    """Writes a texture or an array, as the name's extension says. Returns the files' names.

    format: As --format, such as "bc6h".
    layout: For a cube in a picture file, such as "hstrip".
    """
    if not isinstance(texture, Texture):
        texture = Texture(texture)
    files, said = _native.save(os.fsencode(file), texture, format, layout)
    warn_of(said)
    return files


def as_input(data: Texture | ArrayLike, name: str) -> _native.Input:
    """An array says no more of itself than another program's picture does, so that the command
    decides by its flags and its proportions.
    """
    if isinstance(data, Texture):
        return _native.Input(data, name)
    import numpy as np

    array = np.asarray(data)
    if array.ndim > 3:
        return _native.Input(Texture(array), name)
    return _native.Input(array, name)
