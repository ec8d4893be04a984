"""How plain Python functions become machine code, through Numba.

A `routine` is ordinary Python that compiled code may call. A `Kernel` is a way in from Python:
called, it runs compiled on floats, while its `plain` function runs on any kind of number.
"""

import ctypes
import hashlib
import sys
import threading
from collections.abc import Callable
from functools import cache
from inspect import isfunction
from pathlib import Path
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

# Compiled code cannot see the clock or Ctrl-C, so it calls back to ask whether to stop.
Poll = ctypes.CFUNCTYPE(ctypes.c_bool)

_routines: dict[Callable[..., Any], bool] = {}  # and whether each makes arrays
_kernels: list["Kernel"] = []
_lock = threading.RLock()


def routine(function: Function) -> Function:
    _routines[function] = True
    return function


def inner_routine(function: Function) -> Function:
    """A routine that makes no arrays. Numba then counts no references, which is much faster."""
    _routines[function] = False
    return function


def ask(address: int) -> bool:
    """Call the `Poll` at this address."""
    return bool(Poll(address)())


def lesser(a: Any, b: Any) -> Any:
    """For `x[k] = lesser(x[k], …)`. With `min`, that compiles to a store that can be very slow."""
    return a if a < b else b


class Kernel:
    def __init__(self, plain: Callable[..., Any], *example: Any) -> None:
        """`example` holds arguments of the types to compile for."""
        self.plain, self._example = plain, example
        self._compiled: Any = None
        _kernels.append(self)

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self.prepare())(*arguments)

    def prepare(self) -> Any:
        """Load the machine code from Numba's cache, or else compile it."""
        with _lock:
            if self._compiled is None:
                self._compiled = _compile(self.plain, self._example)
        return self._compiled


def prepare_kernels() -> None:
    """Call this before starting a clock, which compiling must not count against."""
    for kernel in _kernels:
        kernel.prepare()


def _compile(function: Callable[..., Any], example: tuple[Any, ...]) -> Any:
    import numba  # slow to import, and only solving needs it
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            _announce()

        def on_end(self, _: Any) -> None:
            pass

    _teach_numba()
    for each in _routines:
        _register(each)
    # Numba's cache notices changes to the kernel's own file only. A new name starts afresh.
    function.__qualname__ = f"{function.__name__}_{_source_digest(function)}"
    try:
        compiled = numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        compiled = numba.njit(nogil=True)(function)
    with event.install_listener("numba:compile", Announcer()):
        compiled.compile(tuple(map(numba.typeof, example)))
    compiled.disable_compile()
    return compiled


@cache
def _announce() -> None:
    print("rbo-flp: compiling the solver, once. This can take half a minute.", file=sys.stderr)


def _source_digest(function: Callable[..., Any]) -> str:
    """Of the function's file, and of all the files whose routines it may call."""
    modules, pending = set(), [function.__module__]
    while pending:
        modules.add(name := pending.pop())
        used = [value for value in vars(sys.modules[name]).values() if isfunction(value)]
        pending += {other.__module__ for other in used if other in _routines} - modules
    files = [Path(str(sys.modules[name].__file__)) for name in sorted({*modules, __name__})]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


@cache
def _register(function: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    register_jitable(_nrt=_routines[function])(function)


@cache
def _teach_numba() -> None:
    """How to compile `ask` and `lesser`."""
    import numpy as np
    from llvmlite import ir
    from numba import types
    from numba.extending import intrinsic, overload

    @intrinsic
    def call(_: Any, address: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            poll = ir.FunctionType(ir.IntType(8), []).as_pointer()
            return builder.call(builder.inttoptr(arguments[0], poll), [])

        return types.uint8(address), generate

    overload(lesser)(lambda a, b: lambda a, b: np.minimum(a, b))
    overload(ask)(lambda address: lambda address: call(address) != 0)  # type: ignore[call-arg]
