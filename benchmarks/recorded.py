"""The command line, noting each HTTP exchange in the file that its first argument names."""

import atexit
import pickle
import sys
import time
from pathlib import Path

import httpx

from catalog_sync.cli import main

exchanges, deliver = [], httpx.HTTPTransport.handle_request


def handle(transport: httpx.HTTPTransport, request: httpx.Request) -> httpx.Response:
    body, start = request.read(), time.perf_counter()
    response = deliver(transport, request)
    answer = response.read()
    sent = request.method, str(request.url), dict(request.headers), body
    exchanges.append((start, time.perf_counter(), *sent, response.status_code, answer))
    return response


httpx.HTTPTransport.handle_request = handle
atexit.register(lambda path: path.write_bytes(pickle.dumps(exchanges)), Path(sys.argv.pop(1)))
main()
