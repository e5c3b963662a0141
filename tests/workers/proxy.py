"""A slow link on loopback."""

import socket
import threading
import time
from contextlib import contextmanager, suppress
from queue import SimpleQueue


def in_background(function, *arguments):
    threading.Thread(target=function, args=arguments, daemon=True).start()


def forward(source, sink, seconds):
    """Each piece arrives `seconds` after it was sent, however many are under way."""
    under_way = SimpleQueue()

    def deliver():
        with suppress(OSError):
            while True:
                due, data = under_way.get()
                time.sleep(max(due - time.monotonic(), 0))
                if not data:
                    sink.shutdown(socket.SHUT_WR)
                    return
                sink.sendall(data)

    in_background(deliver)
    with suppress(OSError):
        while data := source.recv(65_536):
            under_way.put((time.monotonic() + seconds, data))
    under_way.put((0, b""))


@contextmanager
def delayed(address, seconds):
    """An address that leads to the loopback `address`, `seconds` later in each direction."""
    port = int(address.rpartition(":")[2])
    sockets = [listener := socket.create_server(("127.0.0.1", 0))]

    def accept():
        with suppress(OSError):
            while True:
                near, _ = listener.accept()
                far = socket.create_connection(("127.0.0.1", port))
                sockets.extend([near, far])
                in_background(forward, near, far, seconds)
                in_background(forward, far, near, seconds)

    in_background(accept)
    try:
        yield f"tcp://127.0.0.1:{listener.getsockname()[1]}"
    finally:
        for each in sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
