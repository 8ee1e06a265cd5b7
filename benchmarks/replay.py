"""A bare client: it sends a run's requests again, each as soon as those that it followed are answered."""

import re
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import httpx

_ASSIGNED = re.compile(
    rb'(?<="access_token":")[^"]+|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}|\b[0-9a-f]{32}\b|gid://shopify/\w+/\d+'
)
_TOKENS = ("authorization", "x-shopify-access-token")


class Exchange(NamedTuple):
    start: float
    end: float
    method: str
    url: str
    headers: dict[str, str]
    body: bytes
    status: int
    answer: bytes


def replay(exchanges: Sequence[Exchange], url: str, concurrency: int) -> float:
    """Returns the seconds that it took. The ids and tokens of the new shop take the old ones' place."""
    assigned: dict[bytes, bytes] = {}

    def renewed(text: bytes) -> bytes:
        return (
            _ASSIGNED.sub(lambda match: assigned.get(match[0], match[0]), text) if len(assigned) > 1 else text
        )

    def send(each: Exchange) -> float:
        """Returns the time that went into renewing ids, which a real bare client would not spend."""
        begun = time.thread_time()
        headers = {
            name: value for name, value in each.headers.items() if name not in ("host", "content-length")
        }
        for name in headers.keys() & _TOKENS:
            scheme, _, token = headers[name].rpartition(" ")
            headers[name] = f"{scheme} {assigned.get(token.encode(), token.encode()).decode()}".strip()
        path, body = renewed(httpx.URL(each.url).raw_path).decode(), renewed(each.body)
        spent = time.thread_time() - begun
        while True:
            response = client.request(each.method, path, headers=headers, content=body)
            # An operation that was found complete is waited for.
            if b'"COMPLETED"' not in each.answer or b'"COMPLETED"' in response.content:
                break
        if response.status_code != each.status:
            raise RuntimeError(f"{each.method} {path} answered {response.status_code}: {response.text[:300]}")
        begun = time.thread_time()
        pairs = zip(_ASSIGNED.findall(each.answer), _ASSIGNED.findall(response.content), strict=False)
        for old, new in pairs:
            if old != new and old not in each.body and old not in same:
                assigned.setdefault(old, new)
            elif old not in assigned:
                same.add(old)
        return spent + time.thread_time() - begun

    same: set[bytes] = set()
    running: list[tuple[float, Future[float]]] = []
    with (
        httpx.Client(base_url=url, timeout=300, trust_env=False) as client,
        ThreadPoolExecutor(concurrency) as pool,
    ):
        start, overhead = time.perf_counter(), 0.0
        for each in sorted(exchanges):
            overhead += sum(future.result() for end, future in running if end <= each.start)
            running = [
                *(entry for entry in running if entry[0] > each.start),
                (each.end, pool.submit(send, each)),
            ]
        overhead += sum(future.result() for _, future in running)
        return time.perf_counter() - start - overhead
