"""Bakes assets for physically based rendering.

Each command of the program is a function, and each of its flags a keyword:

    pbrbake.prefilter("sky.hdr", output="sky.dds", size=256, lobe="ggx")

A function returns what --json prints, and raises Error. Inputs may be NumPy arrays.
"""

from . import _native
from ._commands import all_functions as _all_functions
from ._native import Error as Error
from ._native import Texture as Texture
from ._textures import BakeWarning as BakeWarning
from ._textures import load as load
from ._textures import save as save

__version__ = _native.version()
Error.result = None
BakeWarning.__module__ = Error.__module__ = Texture.__module__ = __name__
_functions = _all_functions()
globals().update(_functions)
__all__ = ["BakeWarning", "Error", "Texture", "load", "save", *_functions]
