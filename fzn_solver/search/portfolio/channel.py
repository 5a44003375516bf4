"""Carries small messages between the coordinator and a worker. Nothing else passes between them."""

from __future__ import annotations

import marshal
import select
import socket
from collections.abc import Iterable
from typing import Any

Message = tuple[Any, ...]
"""A kind, then numbers, strings, and lists, tuples and dicts of those."""
_HEADER_BYTES = 8


class Channel:
    """Neither sending nor receiving ever waits, so the two ends cannot block each other."""

    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        self.connection = connection
        self.is_open = True
        self.unsent = bytearray()
        self._unread = bytearray()

    def fileno(self) -> int:
        return self.connection.fileno()

    def send(self, *message: Any) -> None:
        data = marshal.dumps(message)
        self.unsent += len(data).to_bytes(_HEADER_BYTES) + data
        self.flush()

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
            while data := self.connection.recv(1 << 20):
                self._unread += data
        except BlockingIOError:
            return
        except OSError:
            pass
        self.is_open = False

    def receive(self) -> list[Message]:
        """The whole messages that have arrived."""
        self.fetch()
        messages = []
        while len(self._unread) >= (end := _HEADER_BYTES + int.from_bytes(self._unread[:_HEADER_BYTES])):
            messages.append(marshal.loads(self._unread[_HEADER_BYTES:end]))
            del self._unread[:end]
        return messages


def wait_for(channels: Iterable[Channel], seconds: float | None = None) -> None:
    """Until one can be read or flushed. `select.select` would fail in a program with many open files."""
    poller = select.poll()
    for channel in channels:
        poller.register(channel, select.POLLIN | (select.POLLOUT if channel.unsent else 0))
    poller.poll(None if seconds is None else 1000 * seconds)
