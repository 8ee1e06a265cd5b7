import io
import json
import logging
import traceback
import weakref
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from email.utils import format_datetime
from threading import Barrier, Lock
from urllib.parse import quote

import httpx
import pytest

from catalog_sync.adapters.auth import Credentials, Token
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.http import Effect, Http, HttpSettings
from catalog_sync.errors import AccessError, OutcomeUnknown, ShopError

CLIENT_ID, SECRET = "k3y", 'k3y/hush+"hush'


class Line:
    """A client, and a shop that gives these answers in turn and then repeats the last."""

    def __init__(self, *answers, **settings):
        self.answers, self.requests, self.waits = list(answers), [], []
        self.now, self.sign_ins, self.traffic = 0, 0, Traffic()
        self.http = Http(
            "new",
            HttpSettings(url="https://shop.example", **settings),
            Credentials(self._sign_in, [CLIENT_ID, SECRET, ""], clock=lambda: self.now),
            self.traffic,
            transport=httpx.MockTransport(self._answer),
            sleep=self.waits.append,
        )

    def post(self, effect=Effect.READ, body=None):
        return self.http.post("/products", effect, body)

    @property
    def tokens(self):
        return [token for token, _ in self.requests]

    def _sign_in(self):
        return Token(self.http.json(self.http.post("/token", Effect.SIGN_IN, {"secret": SECRET})), 600)

    def _answer(self, request):
        if request.url.path == "/token":
            self.sign_ins += 1
            return httpx.Response(200, json=f"token-{self.sign_ins}")
        self.requests.append((request.headers["Authorization"].removeprefix("Bearer "), request))
        answer = self.answers.pop(0) if len(self.answers) > 1 else self.answers[0]
        if isinstance(answer, Exception):
            raise answer
        answer = answer(request) if callable(answer) else answer
        return httpx.Response(answer) if isinstance(answer, int) else answer


def later(status, retry_after):
    return httpx.Response(status, headers={"Retry-After": retry_after})


def test_a_response_is_freed_without_the_cycle_collector():
    response = Line(lambda _: httpx.Response(200, content=iter([b"rows"]))).post()
    assert response.content == b"rows"
    reference = weakref.ref(response)

    del response

    assert reference() is None


def test_token_is_reused_and_then_renewed_before_it_expires():
    line = Line(200)
    for line.now in (0, 400, 590):
        line.post()
    assert line.tokens == ["token-1", "token-1", "token-2"]


def test_write_that_is_refused_its_token_goes_again_with_a_new_one_and_counts_once():
    line = Line(401, 200)
    assert line.post(Effect.WRITE).status_code == 200
    assert (line.tokens, line.traffic.drain()) == (["token-1", "token-2"], (0, 1))


def test_threads_that_are_refused_the_same_token_renew_it_once():
    together = Barrier(4, timeout=30)

    def answer(request):
        if request.headers["Authorization"] != "Bearer token-1":
            return 200
        together.wait()
        return 401

    line = Line(answer)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: line.post().status_code, range(4))) == {200}
    assert line.sign_ins == 2


def test_shop_that_refuses_every_token_is_an_access_error():
    with pytest.raises(AccessError, match="refuses the tokens that it issues"):
        Line(401).post()


def test_every_request_has_a_time_limit():
    line = Line(200, timeout=40)
    line.post()
    assert line.requests[0][1].extensions["timeout"] == {"connect": 15, "read": 40, "write": 40, "pool": 40}


IN_DOUBT = [
    httpx.ReadTimeout(""),
    httpx.WriteError("reset"),
    httpx.RemoteProtocolError("closed"),
    408,
    502,
    504,
]


@pytest.mark.parametrize("effect", [Effect.READ, Effect.REPEATABLE_WRITE])
@pytest.mark.parametrize("failure", [*IN_DOUBT, 500], ids=repr)
def test_request_that_is_safe_to_repeat_outlasts_a_failure(effect, failure):
    assert Line(failure, 200).post(effect).status_code == 200


@pytest.mark.parametrize("failure", IN_DOUBT, ids=repr)
def test_write_that_may_have_succeeded_is_not_sent_again(failure):
    line = Line(failure, 200)
    with pytest.raises(OutcomeUnknown):
        line.post(Effect.WRITE)
    assert (len(line.requests), line.traffic.drain()) == (1, (0, 1))


@pytest.mark.parametrize("failure", [httpx.ConnectError("refused"), httpx.ConnectTimeout(""), 429], ids=repr)
def test_write_that_cannot_have_taken_effect_is_sent_again(failure):
    assert Line(failure, 200).post(Effect.WRITE).status_code == 200


@pytest.mark.parametrize("status", [400, 403, 404, 500])
def test_refusal_of_a_write_is_left_for_the_adapter_to_judge(status):
    assert Line(status, 200).post(Effect.WRITE).status_code == status


def test_giving_up_names_the_connection_and_the_cause():
    line = Line(503, attempts=3)
    with pytest.raises(ShopError) as caught:
        line.post()
    assert len(line.requests) == 3
    assert str(caught.value) == (
        'Connection "new" (https://shop.example): answered 503 (Service Unavailable). Gave up on /products.'
    )


def test_waits_are_random_and_grow_up_to_a_ceiling():
    line = Line(*[503] * 40, 200, attempts=41)
    line.post()
    assert all(0 <= wait <= min(0.5 * 2**number, 30) for number, wait in enumerate(line.waits))
    assert len(set(line.waits)) == 40
    assert max(line.waits) > 4


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_in_seconds_is_obeyed(status):
    line = Line(later(status, "7.5"), 200)
    line.post()
    assert line.waits == [7.5]


def test_retry_after_as_a_date_is_obeyed():
    line = Line(later(429, format_datetime(datetime.now(UTC) + timedelta(seconds=280), usegmt=True)), 200)
    line.post()
    assert 30 < line.waits[0] <= 280


@pytest.mark.parametrize("header", ["soon", "-5", "Thu, 01 Jan 1970 00:00:00 GMT", f"1 Jan {'9' * 20} 0:00"])
def test_useless_retry_after_falls_back_to_the_usual_wait(header):
    line = Line(later(429, header), 200)
    line.post()
    assert 0 <= line.waits[0] <= 0.5


def test_pause_of_an_hour_is_reported_and_not_sat_out():
    line = Line(later(429, "3600"))
    with pytest.raises(ShopError, match="asks for a pause of 3600 seconds"):
        line.post()
    assert line.waits == []


def test_throttling_does_not_use_up_the_attempts_for_failures():
    assert Line(*[429] * 10, 503, 200, attempts=2).post().status_code == 200


def test_endless_throttling_ends():
    with pytest.raises(ShopError, match="too many requests"):
        Line(429).post()


def test_no_more_requests_are_in_flight_than_allowed():
    together, lock, flying, seen = Barrier(3, timeout=30), Lock(), [], []

    def answer(request):
        with lock:
            flying.append(request)
            seen.append(len(flying))
        together.wait()
        with lock:
            flying.remove(request)
        return 200

    line = Line(answer, concurrency=3)
    with ThreadPoolExecutor(12) as pool:
        list(pool.map(lambda _: line.post(), range(60)))
    assert max(seen) == 3


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_redirect_is_reported_and_not_followed(status):
    line = Line(httpx.Response(status, headers={"Location": "https://other.example/products"}))
    with pytest.raises(ShopError, match=r'redirects to https://other\.example/products\. Set "url"'):
        line.post()
    assert len(line.requests) == 1


@pytest.mark.parametrize(
    "answer",
    [
        httpx.Response(502, text=f"bad {SECRET} with token-1"),
        httpx.Response(502, text=json.dumps({"sent": SECRET}).replace("/", r"\/")),
        httpx.Response(502, text="x" * 290 + SECRET),
        httpx.Response(302, headers={"Location": f"/login?secret={quote(SECRET, safe='')}"}),
        httpx.ReadError(f"while sending {SECRET}"),
        httpx.ConnectError(f"proxy refused {SECRET}"),
    ],
    ids=["plain", "json", "at the cut", "url", "read error", "connect error"],
)
def test_secret_that_a_server_echoes_reaches_no_error_and_no_log(answer, caplog):
    caplog.set_level(logging.DEBUG)
    with pytest.raises(ShopError) as caught:
        Line(answer).post()
    shown = "".join(traceback.format_exception(caught.value)) + caplog.text
    assert "***" in shown
    assert not [part for part in (CLIENT_ID, "hush", "token-1") if part in shown]


def test_long_answer_is_quoted_as_one_short_line():
    quoted = Line().http.quote("<html>\n" * 500)
    assert (len(quoted), quoted[:14]) == (300, "<html> <html> ")


def test_amounts_travel_digit_for_digit_in_both_directions():
    line = Line(lambda request: httpx.Response(200, content=request.content))
    amounts = [Decimal("19.99"), Decimal("8.403361344537815")]
    assert line.http.json(line.post(body=amounts)) == amounts


def test_web_page_in_place_of_json_points_at_the_url():
    line = Line(httpx.Response(200, text="<html>"))
    with pytest.raises(
        ShopError, match=r'/products answered 200 with something other than JSON\. Check "url"'
    ):
        line.http.json(line.post())


@pytest.mark.parametrize("body", [b'{"results": [{"id": 1}', b'[{"name": "Gr\xc3', b""])
def test_an_answer_that_is_cut_short_is_asked_for_again(body):
    cut = httpx.Response(200, content=body, headers={"Content-Type": "application/json"})
    line = Line(cut, httpx.Response(200, json={"results": []}))
    assert line.http.json(line.post()) == {"results": []}


def test_a_write_whose_answer_is_cut_short_is_not_repeated_blindly():
    line = Line(httpx.Response(200, content=b'{"id": "a'), 200)
    with pytest.raises(OutcomeUnknown, match="cut short"):
        line.post(Effect.WRITE)
    assert len(line.requests) == 1


class Storage:
    """A signed address that breaks off its first answers halfway."""

    def __init__(self, breaks):
        self.breaks, self.headers, self.traffic = breaks, [], Traffic()
        self.http = Http(
            "new",
            HttpSettings(url="https://shop.example", attempts=3),
            Credentials(lambda: Token("token", 600), []),
            self.traffic,
            transport=httpx.MockTransport(self._answer),
            sleep=lambda _: None,
        )

    def _answer(self, request):
        self.headers.append(request.headers)
        return httpx.Response(200, content=self._body())

    def _body(self):
        yield b"first\n"
        if len(self.headers) <= self.breaks:
            raise httpx.ReadError("reset")
        yield b"second\n"


def test_a_download_that_breaks_off_starts_again_and_carries_no_token():
    storage, file = Storage(breaks=1), io.BytesIO()

    storage.http.download("https://storage.example/a?signature=hush", file)

    assert file.read() == b"first\nsecond\n"
    assert ["Authorization" in headers for headers in storage.headers] == [False, False]
    assert storage.traffic.drain() == (0, 0)


def test_a_download_that_fails_does_not_show_its_signature():
    with pytest.raises(ShopError, match=r"Gave up on https://storage.example/a\.$"):
        Storage(breaks=3).http.download("https://storage.example/a?signature=hush", io.BytesIO())
