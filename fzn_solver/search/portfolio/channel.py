"""Carries messages between the coordinator and a worker. Nothing else passes between them."""

from __future__ import annotations

import json
import select
import socket
from collections.abc import Iterable
from typing import Any

Message = list[Any]
"""A kind, then plain data. It travels as JSON, so that reading it never runs code."""
_HEADER_BYTES = 8


class Pipe:
    """Neither writing nor reading ever waits, so the two ends cannot block each other."""

    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        self.connection = connection
        self.is_open = True
        self.unsent = bytearray()
        self._unread = bytearray()

    def fileno(self) -> int:
        return self.connection.fileno()

    def write(self, data: bytes) -> None:
        self.unsent += data
        self.flush()

    def read(self) -> bytes:
        """All that has arrived."""
        self.fetch()
        data = bytes(self._unread)
        self._unread.clear()
        return data

    def flush(self) -> None:
        try:
            while self.unsent:
                del self.unsent[: self.connection.send(self.unsent)]
        except BlockingIOError:
            pass
        except OSError:  # the other end is gone, but what it sent can still be read
            self.unsent.clear()

    def fetch(self) -> None:
        """Take in what has arrived, and notice if the other end is gone."""
        try:
            while data := self.connection.recv(1 << 16):
                self._unread += data
        except BlockingIOError:
            return
        except OSError:
            pass
        self.is_open = False

    def close(self) -> None:
        self.is_open = False
        self.connection.close()


class Channel(Pipe):
    def send(self, *message: Any) -> None:
        data = json.dumps(message, separators=(",", ":"), check_circular=False).encode()
        self.write(len(data).to_bytes(_HEADER_BYTES) + data)

    def receive(self) -> list[Message]:
        """The whole messages that have arrived."""
        self.fetch()
        return list(iter(self._take, None))

    def await_message(self) -> Message | None:
        """The next one, or None if the other end is gone."""
        while (message := self._take()) is None and self.is_open:
            wait_for([self])
            self.flush()
            self.fetch()
        return message

    def is_deserted(self) -> bool:
        """Keeps the messages flowing, and tells whether the other end is gone."""
        self.flush()
        self.fetch()
        return not self.is_open

    def finish(self) -> None:
        """Wait until all is sent."""
        while self.unsent and not self.is_deserted():
            wait_for([self], 0.1)

    def _take(self) -> Message | None:
        end = _HEADER_BYTES + int.from_bytes(self._unread[:_HEADER_BYTES])
        if len(self._unread) < end:
            return None
        message: Message = json.loads(self._unread[_HEADER_BYTES:end])
        del self._unread[:end]
        return message


def wait_for(pipes: Iterable[Pipe], seconds: float | None = None) -> None:
    """Until one can be read or flushed. `select.select` would fail in a program with many open files."""
    poller = select.poll()
    for pipe in pipes:
        poller.register(pipe, select.POLLIN | (select.POLLOUT if pipe.unsent else 0))
    poller.poll(None if seconds is None else 1000 * seconds)
