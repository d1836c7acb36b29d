"""Work that is under way outside the event loop, which time has to wait for."""

from contextlib import contextmanager, suppress
from queue import SimpleQueue
import socket
import threading
from unittest.mock import patch

import aiosqlite
import bellows.uart
from homeassistant.components.recorder import Recorder


class _WatchedQueue(SimpleQueue):
    """The recorder's queue. Its thread is idle only while it waits in get()."""

    def __init__(self):
        self._lock = threading.Lock()
        self._given = self._taken = 0
        self._finished = None

    @property
    def busy(self):
        return self._finished != self._given

    def get(self):
        self._finished = self._taken
        item = super().get()
        self._taken += 1
        return item

    def get_nowait(self):
        item = super().get_nowait()
        self._taken += 1
        return item

    def put(self, item):
        with self._lock:
            self._given += 1
        super().put(item)

    put_nowait = put


class Threads:
    """Executor jobs, zigpy's database thread and the recorder."""

    def __init__(self):
        self._jobs = 0
        self._recorders = []

    @property
    def busy(self):
        return self._jobs or any(
            recorder.is_alive() and recorder._queue.busy for recorder in self._recorders
        )

    @contextmanager
    def watching(self, loop):
        run_in_executor, create_recorder = loop.run_in_executor, Recorder.__init__

        def job_done(_):
            self._jobs -= 1

        def counted_job(*args):
            future = run_in_executor(*args)
            self._jobs += 1
            future.add_done_callback(job_done)
            return future

        def counted_query(name):
            method = getattr(aiosqlite.Connection, name)

            async def query(*args, **kwargs):
                self._jobs += 1
                try:
                    return await method(*args, **kwargs)
                finally:
                    self._jobs -= 1

            return patch.object(aiosqlite.Connection, name, query)

        def watched_recorder(recorder, *args, **kwargs):
            create_recorder(recorder, *args, **kwargs)
            recorder._queue = _WatchedQueue()
            self._recorders.append(recorder)

        def connect_on_this_loop(config, api, use_thread, connect=bellows.uart.connect):
            # ZHA's flow probes for EZSP, by default from a second event loop.
            return connect(config, api, use_thread=False)

        with (
            patch.object(bellows.uart, "connect", connect_on_this_loop),
            patch.object(loop, "run_in_executor", counted_job),
            patch.object(Recorder, "__init__", watched_recorder),
            counted_query("_execute"),
            counted_query("_connect"),
            counted_query("close"),
        ):
            yield


class _CountingSocket:
    """One end of a TCP connection, which counts the bytes through it."""

    def __init__(self, sock, ends):
        self._sock = sock
        self._ends = ends
        self.addresses = (sock.getsockname(), sock.getpeername())
        self.sent = self.received = 0
        ends[self.addresses] = self

    def __getattr__(self, name):
        return getattr(self._sock, name)

    def send(self, data):
        self.sent += (size := self._sock.send(data))
        return size

    def sendmsg(self, buffers):
        self.sent += (size := self._sock.sendmsg(buffers))
        return size

    def recv(self, size):
        self.received += len(data := self._sock.recv(size))
        return data

    def recv_into(self, buffer):
        self.received += (size := self._sock.recv_into(buffer))
        return size

    def close(self):
        self._ends.pop(self.addresses, None)
        self._sock.close()


class Sockets:
    """Loopback connections with both ends on this loop."""

    def __init__(self):
        self._ends = {}
        self._connecting = 0

    @property
    def busy(self):
        """Whether a connection is half open, or has bytes that are not read yet."""
        for (here, there), end in self._ends.items():
            other = self._ends.get((there, here))
            if other is None or other.received != end.sent:
                return True
        return self._connecting > 0

    @contextmanager
    def watching(self, loop):
        make_transport, connect = loop._make_socket_transport, loop.sock_connect

        def counting_transport(sock, *args, **kwargs):
            if sock.family == socket.AF_INET:
                # A peer that has already hung up has no name, and nothing to count.
                with suppress(OSError):
                    sock = _CountingSocket(sock, self._ends)
            return make_transport(sock, *args, **kwargs)

        async def counted_connect(*args):
            self._connecting += 1
            try:
                return await connect(*args)
            finally:
                self._connecting -= 1

        with (
            patch.object(loop, "_make_socket_transport", counting_transport),
            patch.object(loop, "sock_connect", counted_connect),
        ):
            yield
