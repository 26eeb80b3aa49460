"""A relay on loopback in front of the tests' PostgreSQL server, which can fall silent as a lost network does."""

import selectors
import socket
import threading
from contextlib import suppress

import sqlalchemy as sa


class Relay:
    """Passes bytes between clients and the server at `url`, until `bytes_left` have gone to the server.

    After that it keeps every connection open and passes nothing on. Its TCP still answers keepalives.
    """

    def __init__(self, url):
        self.bytes_left = float("inf")
        self._server = sa.make_url(url)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self._closed = threading.Event()
        relayed = self._server.set(host="127.0.0.1", port=self._listener.getsockname()[1])
        self.url = relayed.render_as_string(hide_password=False)
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def close(self):
        self._closed.set()
        self._thread.join()
        for end in self._sockets:
            end.close()

    def _run(self):
        with selectors.DefaultSelector() as selector:
            selector.register(self._listener, selectors.EVENT_READ)
            while self.bytes_left > 0 and not self._closed.is_set():
                for key, _ in selector.select(0.02):
                    if key.fileobj is self._listener:
                        self._accept(selector)
                    else:
                        self._pass_on(selector, key.fileobj, *key.data)

    def _accept(self, selector):
        client = self._listener.accept()[0]
        server = socket.create_connection((self._server.host, self._server.port))
        for end in (client, server):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._sockets.append(end)
        selector.register(client, selectors.EVENT_READ, (server, True))
        selector.register(server, selectors.EVENT_READ, (client, False))

    def _pass_on(self, selector, source, target, to_server):
        data = b""
        with suppress(OSError):
            data = source.recv(65_536)
            allowed = min(len(data), self.bytes_left)
            target.sendall(data[:allowed])
            if to_server:
                self.bytes_left -= allowed
        if not data:
            selector.unregister(source)
            with suppress(OSError):
                target.shutdown(socket.SHUT_WR)
