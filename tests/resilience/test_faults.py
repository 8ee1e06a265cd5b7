"""One request in ten fails, in every way that a network and a shop can fail."""

import random
import threading

import httpx
import pytest

from catalog_sync.adapters import http
from tests.catalogs.likeness import differences
from tests.chain import PLATFORMS
from tests.resilience.story import FIRST, JOB, SECOND, clean_state, shop, state


def refuse(status, **headers):
    return lambda request, send: httpx.Response(status, headers=headers, text="Try later", request=request)


def reset(request, send):
    raise httpx.ReadError("connection reset")


def expire(request, send):
    names = [name for name in ("Authorization", "X-Shopify-Access-Token") if name in request.headers]
    if not names or "/oauth/" in request.url.path:
        return reset(request, send)
    sound = request.headers[names[0]]
    request.headers[names[0]] = f"{sound}-expired"
    try:
        return send()
    finally:
        request.headers[names[0]] = sound


def lose_reply(request, send):
    send().read()
    raise httpx.ReadTimeout("timed out")


def fail_afterwards(request, send):
    send().read()
    return httpx.Response(504, text="Gateway timeout", request=request)


FAULTS = (
    refuse(429, **{"Retry-After": "0"}),
    refuse(500),
    refuse(503),
    reset,
    expire,
    lose_reply,
    fail_afterwards,
)


def make_flaky(patch, seed):
    deliver, chance, lock, struck = (
        httpx.HTTPTransport.handle_request,
        random.Random(seed),
        threading.Lock(),
        [],
    )

    def handle(transport, request):
        with lock:
            fault = chance.choice(FAULTS) if chance.random() < 0.1 else None
        if fault is None:
            return deliver(transport, request)
        struck.append(fault)
        return fault(request, lambda: deliver(transport, request))

    retrying = http.retrying
    patch.setattr(http, "retrying", lambda attempts, _: retrying(attempts, lambda _: None))
    patch.setattr(httpx.HTTPTransport, "handle_request", handle)
    return struck


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 14), marks=pytest.mark.slow)], ids=str)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_end_state_is_that_of_a_clean_run(platform, seeds, tmp_path):
    clean, faults = clean_state(platform, tmp_path / "clean"), 0
    for seed in seeds:
        with shop(platform, tmp_path / str(seed)) as project:
            with pytest.MonkeyPatch.context() as patch:
                struck = make_flaky(patch, seed)
                project.sync(*FIRST, **JOB)
                project.sync(*SECOND, **JOB)
            assert differences(clean, state(project)) == [], f"seed {seed}"
            project.assert_settled(**JOB)
            faults += len(struck)
    assert faults > 3 * len(seeds)
