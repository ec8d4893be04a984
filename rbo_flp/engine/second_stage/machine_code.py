"""All that concerns Numba: compiling a kernel, and a cache that may be damaged or full."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic, overload, register_jitable

from rbo_flp.engine.second_stage.compiled import ask, ctrl_c, lesser, reached_from, routines


class _Abandoned(BaseException):
    """No `Exception`, which Numba would take for a fault in the code."""


class _Supervisor(event.Listener):
    """Numba calls it before each pass of the compiler, and so never for code in the cache."""

    def __init__(self, cache_only: bool) -> None:
        self.cache_only, self.compiling = cache_only, False

    def on_start(self, _: Any) -> None:
        if self.cache_only or ctrl_c.pressed:
            raise _Abandoned
        self.compiling = True
        _announce()

    def on_end(self, _: Any) -> None:
        pass


def machine_code(function: Callable[..., Any], example: tuple[Any, ...], cache_only: bool) -> Any:
    """The compiled function. None after Ctrl-C, or if the cache alone was asked and lacks it."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    for each in list(routines):
        _register(each)
    # Numba's cache notices changes to the kernel's own file only. A new name starts afresh.
    function.__qualname__ = f"{function.__name__}_{_source_digest(function)}"
    signature = tuple(map(numba.typeof, example))
    with suppress(_Abandoned):
        for cached in (True, True, False):  # again once a damaged entry is deleted, then without
            if compiled := _compile(function, signature, cached, _Supervisor(cache_only)):
                compiled.disable_compile()
                return compiled
    return None


def _compile(function: Any, signature: Any, cached: bool, supervisor: _Supervisor) -> Any:
    """None if the cache is at fault."""
    try:
        compiled = numba.njit(nogil=True, cache=cached)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return None
    try:
        # Under Numba's lock, the supervisor hears nothing of what other threads compile.
        with global_compiler_lock, event.install_listener("numba:run_pass", supervisor):
            compiled.compile(signature)
    except Exception:
        if compiled.signatures:  # only saving it failed
            return compiled
        if supervisor.compiling or not cached:
            raise
        for entry in Path(str(compiled.stats.cache_path)).glob(f"*{function.__qualname__}*"):
            with suppress(OSError):
                entry.unlink()
        return None
    return compiled


@cache
def _announce() -> None:
    print(
        "rbo-flp: compiling the solver, since this much work will repay it. That can take half "
        "a minute, which no time limit counts.",
        file=sys.stderr,
    )


def _source_digest(function: Callable[..., Any]) -> str:
    """Of this file, the function's, and those of all the routines that it may call."""
    modules = {each.__module__ for each in reached_from(function)} | {__name__}
    files = [Path(str(sys.modules[name].__file__)) for name in sorted(modules)]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


@cache
def _register(function: Callable[..., Any]) -> None:
    register_jitable(_nrt=routines[function])(function)


@intrinsic
def _call(_: Any, address: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        poll = ir.FunctionType(ir.IntType(8), []).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], poll), [])

    return numba.types.uint8(address), generate


overload(lesser)(lambda a, b: lambda a, b: np.minimum(a, b))
overload(ask)(lambda address: lambda address: _call(address) != 0)  # type: ignore[call-arg]
