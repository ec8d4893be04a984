"""When plain Python functions become machine code.

A `routine` is ordinary Python that compiled code may call. A `Kernel` is a way in from Python:
called, it runs on floats, while its `plain` function runs on any kind of number.

Compiling takes longer than most jobs. So a kernel runs as Python until it has spent a fair part
of what its machine code would cost: first that of loading it from Numba's cache, and then that
of compiling it. Both ways must give the same numbers, to the last bit, and the same polls.
"""

import ctypes
import math
import pkgutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from inspect import isfunction
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from rbo_flp.engine.second_stage.stopwatch import Stopwatch
from rbo_flp.problem.errors import Stop

Function = TypeVar("Function", bound=Callable[..., Any])

# In seconds of plain Python. The first two are a fraction of the wait that they lead to.
BEFORE_LOADING = 0.1  # for all kernels together, as the cost is Numba's own start
BEFORE_COMPILING = 4e-4  # for each byte of the kernel's bytecode, and of a thousand more
CALL_PER_ENTRY = 5e-5  # what a call is expected to take, for each entry of its largest array

# Compiled code cannot see the clock or Ctrl-C, so it calls back to ask whether to stop.
Poll = ctypes.CFUNCTYPE(ctypes.c_bool)

compiling = Stopwatch()  # loading counts too
held_up = Stopwatch()  # by compiling, or by running as Python until then
ctrl_c = SimpleNamespace(pressed=False)  # true while a search that caught it winds up

routines: dict[Callable[..., Any], bool] = {}  # and whether each makes arrays
_kernels: list["Kernel"] = []
_lock = threading.RLock()
_call = threading.local()  # its `deadline`, in the thread's own processor time


def routine(function: Function) -> Function:
    routines[function] = True
    return function


def inner_routine(function: Function) -> Function:
    """A routine that makes no arrays. Numba then counts no references, which is much faster."""
    routines[function] = False
    return function


def ask(address: int) -> bool:
    """Call the `Poll` at this address."""
    if time.thread_time() > getattr(_call, "deadline", math.inf):
        raise _TooSlow
    return bool(Poll(address)())


def lesser(a: Any, b: Any) -> Any:
    """For `x[k] = lesser(x[k], …)`. With `min`, that compiles to a store that can be very slow."""
    return a if a < b else b


class _TooSlow(Exception):
    """One call has used up the time for plain Python. It is undone, and made again."""


class Kernel:
    def __init__(self, plain: Callable[..., Any], *example: Any) -> None:
        """`example` holds arguments of the types to compile for."""
        self.plain, self._example = plain, example
        self._compiled: Any = None
        self._tried_cache, self._spent = False, 0.0
        _kernels.append(self)

    def __call__(self, *arguments: Any) -> Any:
        while self._compiled is None:
            arrays = list(_arrays(arguments))
            expected = CALL_PER_ENTRY * max((array.size for array in arrays), default=0)
            patience = self._patience()
            if self._tried_cache and ctrl_c.pressed:  # the user will not wait for either
                if expected > 1:
                    raise Stop
                patience = math.inf
            if expected >= patience:
                self.prepare(cache_only=not self._tried_cache)
                continue
            with suppress(_TooSlow), held_up:
                return self._attempt(arguments, arrays, patience)
        return self._compiled(*arguments)

    def prepare(self, cache_only: bool = False) -> None:
        """Load the machine code from Numba's cache, or else compile it."""
        with held_up, compiling, _lock:
            if self._compiled is None:
                from rbo_flp.engine.second_stage.machine_code import machine_code  # slow

                self._compiled = machine_code(self.plain, self._example, cache_only)
                self._tried_cache = True
                if not cache_only:  # also if one call was too large even to try as Python
                    self._spent = max(self._spent, self._worth_compiling)
                if self._compiled is self.plain:  # NUMBA_DISABLE_JIT
                    self._compiled = self._as_python

    @cached_property
    def _worth_compiling(self) -> float:
        code = sum(len(each.__code__.co_code) for each in reached_from(self.plain))
        return BEFORE_COMPILING * (code + 1000)

    def _patience(self) -> float:
        """The seconds that it may still run as Python."""
        if self._tried_cache:  # a job that outgrew one kernel is likely to outgrow the next
            outgrown = sum(kernel._spent for kernel in _kernels if kernel._compiled)
            return self._worth_compiling - self._spent - outgrown
        if any(kernel._tried_cache for kernel in _kernels):
            return 0.0
        return BEFORE_LOADING - sum(kernel._spent for kernel in _kernels)

    def _attempt(self, arguments: tuple[Any, ...], arrays: list[Any], seconds: float) -> Any:
        before, start = [array.copy() for array in arrays], time.thread_time()
        _call.deadline = start + seconds
        try:
            return self._as_python(*arguments)
        except _TooSlow:
            for array, copy in zip(arrays, before):
                if array.flags.writeable:
                    array[...] = copy
            raise
        finally:
            _call.deadline = math.inf
            self._spent += time.thread_time() - start

    def _as_python(self, *arguments: Any) -> Any:
        with np.errstate(all="ignore"):  # machine code does not warn of ∞ − ∞
            return _native(self.plain(*arguments))


def compile_all() -> None:
    """Have every kernel's machine code ready. Call this before timing anything."""
    methods = import_module("rbo_flp.engine.fast")
    for module in pkgutil.walk_packages(methods.__path__, f"{methods.__name__}."):
        import_module(module.name)
    for kernel in _kernels:
        kernel.prepare()


def reached_from(function: Callable[..., Any]) -> set[Callable[..., Any]]:
    """The function, and all the routines that it may call."""
    reached, pending = set(), [function]
    while pending:
        reached.add(caller := pending.pop())
        named = map(caller.__globals__.get, caller.__code__.co_names)
        pending += {each for each in named if isfunction(each) and each in routines} - reached
    return reached


def _arrays(value: Any) -> Iterator[Any]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _arrays(part)


def _native(result: Any) -> Any:
    """With Python's numbers in place of NumPy's, as machine code returns them."""
    if type(result) is tuple:
        return tuple(map(_native, result))
    return result.item() if isinstance(result, np.generic) else result
