"""A Shopware source of any size. Filling a sandbox would take longer than all the benchmarks.

It answers product searches with renumbered copies of a sandbox's one family, and passes on the rest.
"""

import json
from collections.abc import Iterable, Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import islice
from typing import Any

import httpx

from benchmarks.catalog import SIZES

Json = dict[str, Any]
_ROWS = 1 + len(SIZES)
"""Rows are numbered from 1, each parent before its children. The number is the id too."""


class Crowd(ThreadingHTTPServer):
    def __init__(self, sandbox_url: str, count: int) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.sandbox = httpx.Client(base_url=sandbox_url, trust_env=False)
        self.count = count
        self.renamed = range(0)
        """The families that have changed of late."""
        self._templates: dict[str, list[str]] = {}

    def search(self, criteria: Json, headers: dict[str, str]) -> bytes:
        shape = {key: criteria[key] for key in ("includes", "associations") if key in criteria}
        if (name := json.dumps(shape)) not in self._templates:
            self._templates[name] = self._template(shape, headers)
        start = (criteria.get("page", 1) - 1) * criteria["limit"]
        rows = islice(self._rows(criteria["filter"]), start, start + criteria["limit"])
        return f'{{"data":[{",".join(self._copy(self._templates[name], row) for row in rows)}]}}'.encode()

    def _template(self, shape: Json, headers: dict[str, str]) -> list[str]:
        criteria = {**shape, "sort": [{"field": "productNumber"}]}
        rows = self.sandbox.post("/api/search/product", json=criteria, headers=headers).json()["data"]
        rows.sort(key=lambda row: row["parentId"] is not None)
        texts = (json.dumps(row | {"autoIncrement": "@number"}).replace(row["id"], "@id") for row in rows)
        return [text.replace(rows[0]["id"], "@parent") for text in texts]

    def _copy(self, template: list[str], row: int) -> str:
        family, place = divmod(row - 1, _ROWS)
        text = template[place].replace('"@number"', str(row)).replace("@id", f"{row:032x}")
        for old, new in {
            "@parent": f"{row - place:032x}",
            "shirt-0": f"shirt-{family}",
            "SHIRT-0": f"SHIRT-{family}",
            "Shirt 0": f"{'Tee' if family in self.renamed else 'Shirt'} {family}",
        }.items():
            text = text.replace(old, new)
        return text

    def _rows(self, filters: list[Json]) -> Iterable[int]:
        match filters:
            case [{"type": "equalsAny", "field": "id", "value": ids}]:
                return self._existing(ids)
            case [{"type": "equalsAny", "field": "parentId", "value": ids}]:
                return (parent + place for parent in self._existing(ids) for place in range(1, _ROWS))
            case [{"field": "parentId", "value": None}, {"parameters": {"gt": last}}]:
                return range(last + _ROWS if last else 1, self.count * _ROWS, _ROWS)
            case [{"type": "multi"}, {"parameters": {"gt": last}}]:
                return (row for family in self.renamed if (row := family * _ROWS + 1) > last)
        raise ValueError(f"no answer for {filters}")

    def _existing(self, ids: list[str]) -> Iterator[int]:
        return (row for id_ in ids if (row := int(id_, 16)) <= self.count * _ROWS)


class _Handler(BaseHTTPRequestHandler):
    server: Crowd
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: self.headers[name] for name in ("Accept", "Authorization", "Content-Type")}
        headers = {name: value for name, value in headers.items() if value}
        if self.path == "/api/search/product":
            status, answer = 200, self.server.search(json.loads(body), headers)
        else:
            reply = self.server.sandbox.request(self.command, self.path, content=body, headers=headers)
            status, answer = reply.status_code, reply.content
        self.send_response(status)
        self.send_header("Content-Length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer)

    do_GET = do_POST  # noqa: N815

    def log_message(self, *_: object) -> None:
        pass
