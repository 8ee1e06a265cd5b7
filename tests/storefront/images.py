"""An image server on loopback. Each image holds its own name, so a shop's copy tells where it came from."""

import re
import struct
import threading
import zlib
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

MOVED = "moved-"
"""A name that starts with this is redirected to the rest of the name."""
MISSING = "missing-"
"""A name that starts with this is not found."""


def image(name):
    chunks = (
        (b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)),
        (b"tEXt", b"Title\0" + name.encode().hex().encode() + b"."),
        (b"IDAT", zlib.compress(b"\0\x80")),
        (b"IEND", b""),
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks
    )


def name_in(content):
    """Return the name of one of these images, or the first bytes of any other file."""
    found = re.search(rb"tEXtTitle\0([0-9a-f]+)\.", content)
    return bytes.fromhex(found[1].decode()).decode() if found else content[:40]


def name_at(url):
    """Return the name of the image that a browser ends up with at this URL."""
    return url.rpartition("/")[2].removeprefix(MOVED)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.rpartition("/")[2]
        status, headers, body = 200, {"Content-Type": "image/png"}, image(unquote(name))
        if name.startswith(MOVED):
            headers = {"Content-Type": "text/html", "Location": "/" + name.removeprefix(MOVED)}
            status, body = 302, b"<html><body>Moved</body></html>"
        elif name.startswith(MISSING):
            status, headers, body = 404, {"Content-Type": "text/html"}, b"<html><body>Not found</body></html>"
        self.send_response(status)
        for header, value in (headers | {"Content-Length": str(len(body))}).items():
            self.send_header(header, value)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body)

    def do_HEAD(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@contextmanager
def serve_images():
    """Yield the server's URL."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
