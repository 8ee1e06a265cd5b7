"""A sync that sends itself SIGKILL at the given moment, or prints how many moments it had.

A moment lies before each commit to the state, and before and after each request.
"""

import itertools
import os
import signal
import sys

import httpx
from sqlalchemy import Engine, event

import catalog_sync

config, fatal = sys.argv[1], int(sys.argv[2])
moments, deliver = itertools.count(1), httpx.HTTPTransport.handle_request


def moment(*_):
    if next(moments) == fatal:
        os.kill(os.getpid(), signal.SIGKILL)


def handle(transport, request):
    moment()
    response = deliver(transport, request)
    moment()
    return response


httpx.HTTPTransport.handle_request = handle
event.listen(Engine, "commit", moment)
catalog_sync.sync("move", config=config, force=True)
sys.stdout.write(str(next(moments) - 1))
