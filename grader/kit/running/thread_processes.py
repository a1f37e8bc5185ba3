"""`multiprocessing`'s processes, and what they talk through, made of threads."""

import array
import ctypes
import queue
import threading
from contextlib import nullcontext, suppress
from types import SimpleNamespace
from typing import Any, ClassVar

import numpy as np


def apart(value: Any) -> Any:
    """What another process would receive: its own copy of the data, but the same queues and shared memory."""
    if type(value) in (list, tuple):
        return type(value)(map(apart, value))
    if type(value) is dict:
        return {key: apart(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        owner: Any = value
        while isinstance(owner, np.ndarray) and owner.base is not None:
            owner = owner.base
        return value if isinstance(owner, ctypes.Array | memoryview) else value.copy("K")
    return value


class _Thread(threading.Thread):
    """What `Process` asks of the handle of a running process."""

    def __init__(self, process: Any) -> None:
        super().__init__(daemon=True)
        self._run, self.returncode = process.run, None
        if process.run.__qualname__ == "BaseProcess.run" and (target := process._target):
            args, kwargs = apart((process._args, process._kwargs))
            # `Process.start` deletes these as soon as it has the handle.
            self._run = lambda: target(*args, **kwargs)
        self.pid = self.sentinel = id(self)

    def run(self) -> None:
        status: Any = 1
        try:
            with suppress(SystemExit):
                self._run()
            status = 0
        finally:
            self.returncode = status

    def poll(self, flag: int = 0) -> int | None:
        return self.returncode

    def wait(self, timeout: float | None = None) -> int | None:
        if self.returncode is None:
            self.join(timeout)
        return self.returncode

    def terminate(self) -> None:
        """A thread cannot be ended, but nobody need wait for it."""
        self.returncode = -15 if self.returncode is None else self.returncode  # type: ignore[assignment]

    kill = close = terminate


def start_as_thread(process: Any) -> _Thread:
    """Runs a `multiprocessing.Process` in a thread."""
    thread = _Thread(process)
    thread.start()
    return thread


class _Queue(queue.Queue):
    def _put(self, item: Any) -> None:
        super()._put(apart(item))

    def close(self) -> None:
        """Nothing is on its way."""

    join_thread = cancel_join_thread = close


class Connection:
    """One end of a `multiprocessing.Pipe`."""

    def __init__(self, incoming: _Queue, outgoing: _Queue) -> None:
        self._incoming = incoming
        self.send = self.send_bytes = outgoing.put
        self.recv = self.recv_bytes = incoming.get
        self.close = incoming.close

    def poll(self, timeout: float | None = 0) -> bool:
        with self._incoming.not_empty:
            return bool(self._incoming.not_empty.wait_for(lambda: self._incoming.queue, timeout))


def _pipe(duplex: bool = True) -> tuple[Connection, Connection]:
    one, other = _Queue(), _Queue()
    return Connection(one, other), Connection(other, one)


def _shared(kind: Any, content: Any = 0, *, lock: Any = True, is_array: bool = False) -> Any:
    if isinstance(kind, str):
        kind = ctypes.c_char if kind == "c" else np.ctypeslib.as_ctypes_type(np.dtype(kind))
    values = [content]
    if is_array:
        values = [] if isinstance(content, int) else list(content)
        kind *= len(values) or content or 0
    own_lock = threading.RLock()
    methods = {"get_obj": lambda self: self, "get_lock": lambda self: own_lock}
    return type(kind.__name__, (kind,), methods)(*values)


def _shared_array(kind: Any, size_or_initializer: Any, *, lock: Any = True) -> Any:
    return _shared(kind, size_or_initializer, is_array=True)


class SharedMemory:
    """Stands for the class of that name in multiprocessing. Threads share their memory anyway."""

    _blocks: ClassVar[dict[str, bytearray]] = {}

    def __init__(self, name: str | None = None, create: bool = False, size: int = 0, **_: Any) -> None:
        block = bytearray(size) if create else self._blocks[str(name)]
        self.name, self.size, self.buf = name or f"psm_{id(block)}", len(block), memoryview(block)
        self._blocks[self.name] = block

    def close(self) -> None:
        """There is no handle."""

    def unlink(self) -> None:
        self._blocks.pop(self.name, None)


_LOCKS = ("Lock", "RLock", "Condition", "Semaphore", "BoundedSemaphore", "Event", "Barrier")
_MANAGED: dict[str, Any] = {
    **{name: getattr(threading, name) for name in _LOCKS},
    **dict.fromkeys(("Queue", "JoinableQueue", "SimpleQueue"), _Queue),
}


def _manager() -> nullcontext:
    """Stands for `multiprocessing.Manager()`, with or without `with`."""
    manager: nullcontext = nullcontext()
    parts = {
        **_MANAGED,
        # Types of their own, so that `apart` does not copy them.
        "list": type("ListProxy", (list,), {}),
        "dict": type("DictProxy", (dict,), {}),
        "Namespace": SimpleNamespace,
        "Value": lambda typecode, value, lock=True: SimpleNamespace(value=value),
        "Array": lambda typecode, sequence, lock=True: array.array(typecode, sequence),
        "shutdown": lambda: None,
    }
    for name, part in parts.items():
        setattr(manager, name, part)
    manager.enter_result = manager
    return manager


# By their names in `multiprocessing`.
PARTS: dict[str, Any] = {
    **_MANAGED,
    **dict.fromkeys(("Value", "RawValue"), _shared),
    **dict.fromkeys(("Array", "RawArray"), _shared_array),
    "Pipe": _pipe,
    "Manager": _manager,
}
