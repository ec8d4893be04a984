"""A kernel on the Python that is running, whatever kernels the user has registered."""

import asyncio
from typing import Any
from weakref import WeakSet

import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

_started: WeakSet[AsyncKernelManager] = WeakSet()


class ThisPython(AsyncKernelManager):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        if self.has_trait("transport_encryption") and zmq.has("curve"):
            self.transport_encryption = "auto"  # otherwise each kernel warns of eavesdropping
        _started.add(self)


def kill_kernels() -> None:
    """An interrupt would not do: a solve takes it as the signal to return its best design."""
    for manager in list(_started):
        if manager.provisioner:
            asyncio.run(manager.provisioner.kill())
