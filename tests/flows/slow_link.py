"""A narrow link to a port on loopback, which can break."""

import socket
import threading
import time
from contextlib import suppress

_PACKET_BYTES = 4096


class SlowLink:
    """All connections share one rate. Once `cut_after` bytes have passed, none do until it is raised."""

    def __init__(self, port, bits_per_second, cut_after=float("inf")):
        self._port, self._rate, self.cut_after = port, bits_per_second / 8, cut_after
        self.carried = 0
        self._wire, self._free_at = threading.Lock(), 0.0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.endpoint = f"http://127.0.0.1:{self._listener.getsockname()[1]}"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.cut_after = 0
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._connect, args=(self._listener.accept()[0],), daemon=True).start()

    def _connect(self, near):
        with near, suppress(OSError), socket.create_connection(("127.0.0.1", self._port)) as far:
            back = threading.Thread(target=self._carry, args=(far, near), daemon=True)
            back.start()
            self._carry(near, far)
            back.join()

    def _carry(self, source, target):
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while (packet := source.recv(_PACKET_BYTES)) and self.carried < self.cut_after:
                with self._wire:
                    self.carried += len(packet)
                    self._free_at = arrival = max(self._free_at, time.monotonic()) + len(packet) / self._rate
                time.sleep(max(arrival - time.monotonic(), 0))
                target.sendall(packet)
        for end in (source, target):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
