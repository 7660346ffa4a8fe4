"""A folder behind a web server on loopback, which also stands in for a bucket that allows no listing."""

import io
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


class _Handler(SimpleHTTPRequestHandler):
    def send_head(self):
        self.server.asked.append(self.path)
        if refusal := self.server.refusal(self):
            status, headers, body = refusal
            self.send_response(status)
            for name, value in (headers | {"Content-Length": len(body)}).items():
                self.send_header(name, value)
            self.end_headers()
            return io.BytesIO(body)
        return self.send_error(403) if "?" in self.path else super().send_head()

    def end_headers(self):
        self.send_header("ETag", '"0"')  # the clients of Google and Azure insist on one
        super().end_headers()

    def log_message(self, *_):
        pass


class WebServer(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), partial(_Handler, directory=folder))
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.asked = []  # the path of every request
        self.refusal = lambda request: None  # may give a status, headers and a body in place of the file


@contextmanager
def web_server(folder):
    with WebServer(folder) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
