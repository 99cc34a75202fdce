"""Digests that change whenever the outcome of a run could."""

import dis
import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ..model.errors import InputError
from ..model.shop import Shop

PACKAGE = Path(__file__).parent.parent
LIBRARIES = (str(PACKAGE), *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")))


@cache
def version() -> str:
    """A digest of this package's source, and of the NumPy version that draws its random numbers."""
    sources = [path.read_text(encoding="utf-8") for path in sorted(PACKAGE.rglob("*.py"))]
    return hashlib.sha256(repr([np.__version__, sources]).encode()).hexdigest()


def fingerprint(thing: Any) -> str:
    """A digest of data or functions that is the same in every process.

    A function counts with its code, defaults, closure and the globals that it uses, but not
    with its file name, which for a notebook cell differs from one kernel to the next.
    """
    return hashlib.sha256(repr(_describe(thing, ())).encode()).hexdigest()


def _describe(thing: Any, path: tuple[int, ...]) -> Any:
    if id(thing) in path:  # a function that calls itself
        return "cycle"
    if isinstance(thing, np.ndarray | np.generic):
        thing = thing.tolist()
    if thing is None or isinstance(thing, str | bytes | int | float):
        return thing
    parts = [_describe(part, (*path, id(thing))) for part in _parts(thing)]
    return type(thing).__name__, sorted(parts, key=repr) if isinstance(
        thing, set | frozenset
    ) else parts


def _parts(thing: Any) -> list[Any]:
    if isinstance(thing, list | tuple | set | frozenset):
        return list(thing)
    if isinstance(thing, dict):
        return list(thing.items())
    if isinstance(thing, Shop):  # its name and notices have no effect on a run
        arrays = [value for value in vars(thing).values() if isinstance(value, np.ndarray)]
        return [thing.orders, thing.stations, *(array.tobytes() for array in arrays)]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if isinstance(thing, partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, ModuleType):
        if _is_library(thing.__name__):
            return [thing.__name__, getattr(thing, "__version__", None)]
        return [item for item in vars(thing).items() if not item[0].startswith("__")]
    if isinstance(thing, FunctionType):
        if thing.__code__.co_filename.startswith(LIBRARIES):
            used: Any = sys.modules.get(thing.__module__.partition(".")[0])
        else:
            used = [thing.__globals__.get(name) for name in _globals(thing.__code__)]
        closure = [cell.cell_contents for cell in thing.__closure__ or ()]
        return [
            thing.__code__,
            thing.__defaults__,
            thing.__kwdefaults__,
            vars(thing),
            closure,
            used,
        ]
    if isinstance(thing, type) and not _is_library(thing.__module__):
        own = {k: v for k, v in vars(thing).items() if callable(v) or not k.startswith("__")}
        return [thing.__bases__, own]
    if isinstance(thing, property):
        return [thing.fget]
    if hasattr(thing, "__wrapped__"):  # a cached, compiled or static function
        return [thing.__wrapped__]
    if not _is_library(type(thing).__module__) and hasattr(thing, "__dict__"):
        return [type(thing), vars(thing)]
    try:
        return [pickle.dumps(thing)]
    except Exception as error:
        raise InputError(
            f"an operator uses {thing!r:.60}, which cannot be compared with a checkpoint: {error}"
        ) from None


def _is_library(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return module in sys.builtin_module_names or file.startswith(LIBRARIES)


def _globals(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals(constant)
