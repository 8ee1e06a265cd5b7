"""The network between an adapter and its shop, to watch it or make it fail."""

import httpx


class Crash(BaseException):
    """The process dies here."""


class Wire:
    def __init__(self, monkeypatch):
        self.exchanges = []
        self._faults = []
        deliver = httpx.HTTPTransport.handle_request

        def handle(transport, request):
            def send():
                response = deliver(transport, request)
                response.read()
                self.exchanges.append((request, response))
                return response

            for fault in self._faults:
                if fault[0](request):
                    self._faults.remove(fault)
                    return fault[1](send)
            return send()

        monkeypatch.setattr(httpx.HTTPTransport, "handle_request", handle)

    def once(self, matches, act):
        """`act` gets the next request that matches, as a function that sends it."""
        self._faults.append((matches, act))

    @property
    def is_spent(self):
        return not self._faults


def lose_the_reply(send):
    send()
    raise httpx.ReadTimeout("timed out")


def crash_afterwards(send):
    send()
    raise Crash
