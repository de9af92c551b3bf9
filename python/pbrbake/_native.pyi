from typing import Any, Callable, Sequence, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

class Error(Exception):
    result: dict[str, Any] | None
    diagnostics: list[dict[str, Any]]

class Texture:
    def __init__(self, array: ArrayLike, shape: str | None = ..., usage: str = ...) -> None: ...
    @property
    def levels(self) -> list[NDArray[np.float32]]: ...
    @property
    def shape(self) -> str: ...
    @property
    def usage(self) -> str: ...
    def __array__(self, dtype: DTypeLike = ..., copy: bool | None = ...) -> NDArray[Any]: ...

class Input:
    @overload
    def __init__(self, texture: Texture, name: str) -> None: ...
    @overload
    def __init__(self, picture: NDArray[Any], name: str) -> None: ...

def version() -> str: ...
def commands() -> list[tuple[str, str, list[dict[str, Any]]]]: ...
def run(
    command: str,
    inputs: Sequence[bytes],
    arguments: Sequence[tuple[str, object]],
    textures: Sequence[Input],
    worker: bytes,
    progress: Callable[[str, float], object] | None,
) -> tuple[bytes, dict[str, Texture], list[dict[str, Any]], bool]: ...
def load(
    files: Sequence[bytes], layout: str | None, as_stored: bool
) -> tuple[Texture, list[dict[str, Any]]]: ...
def save(
    file: bytes, texture: Texture, format: str | None, layout: str | None
) -> tuple[list[str], list[dict[str, Any]]]: ...
