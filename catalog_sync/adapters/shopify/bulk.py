"""Bulk operations: queries and mutations that Shopify runs in the background, at no cost in points."""

import json
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import IO

from catalog_sync.adapters.http import Effect
from catalog_sync.adapters.jsonfile import parse_json
from catalog_sync.adapters.shopify.client import Client, Fault, pauses
from catalog_sync.adapters.shopify.documents import document, with_values
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.config.values import is_loopback
from catalog_sync.errors import AccessError, OutcomeUnknown, ShopError

log = logging.getLogger(__name__)

_AT_WORK = ("CREATED", "RUNNING", "CANCELING")
_LONGEST_PAUSE = 5.0
_LONGEST_WAIT = 30.0
_PATIENCE = {"OPERATION_IN_PROGRESS": 3600, "LIMIT_REACHED": 900, "INTERNAL_FILE_SERVER_ERROR": 60}
"""The refusals to start that pass with time, and for how many seconds we ask again."""


class Bulk:
    def __init__(self, client: Client, shop_url: str) -> None:
        self._client, self._is_local = client, is_loopback(shop_url)
        self._may_be_importing = True

    @contextmanager
    def export(self, name: str, *calls: Json, grouped: bool = False) -> Iterator[IO[bytes]]:
        """Give all the lines of a query, and raise `ShopError` for anything less.

        `calls` give the query's variables their values.
        With `grouped`, each object's lines follow it in their own order, unless that takes Shopify too long.
        """
        for is_grouped in dict.fromkeys((grouped, False)):
            arguments = {"query": with_values(name, calls), "grouped": is_grouped}
            operation = self._finished(self._start("StartExport", arguments, Effect.READ))
            if operation["errorCode"] != "TIMEOUT":
                break
        if operation["status"] != "COMPLETED":
            raise self._failure(f"ended as {operation['status']} ({operation['errorCode']})", operation)
        with self._downloaded(operation["url"]) as file:
            expected, found = int(operation["objectCount"]), sum(1 for line in file if line.strip())
            if found < expected:
                raise self._failure(f"has {found} of its {expected} lines", operation)
            file.seek(0)
            yield file

    def run(self, name: str, calls: Sequence[Json]) -> list[Json | None]:
        """The reply to each call of a mutation, or `None` if there is none. May raise `OutcomeUnknown`."""
        path = self._upload("".join(f"{json.dumps(call, default=float)}\n" for call in calls).encode())
        self._may_be_importing = True
        started = self._start("StartImport", {"mutation": document(name), "path": path}, Effect.WRITE)
        operation = self._finished(started)
        self._may_be_importing = False
        replies: dict[int, Json] = {}
        with self._downloaded(operation["url"] or operation["partialDataUrl"]) as file:
            for text in file:
                try:
                    line = parse_json(text)
                except ValueError:
                    continue
                if isinstance(line, dict) and line.keys() & {"data", "errors"}:
                    replies[line.get("__lineNumber", -1)] = line
        return [replies.get(number) for number in range(len(calls))]

    def settle(self) -> None:
        """Wait for mutations that a killed run, or a request whose reply was lost, left running."""
        if self._may_be_importing:
            listings = self._client.query("BulkOperations").values()
            operations = {each["id"]: each for listing in listings for each in listing["nodes"]}
            for id_, operation in operations.items():
                if operation["type"] == "MUTATION" and operation["status"] in _AT_WORK:
                    self._finished(id_)
            self._may_be_importing = False

    def _start(self, name: str, variables: Json, effect: Effect) -> str:
        return str(self._mutate(name, variables, effect)["bulkOperation"]["id"])

    def _mutate(self, name: str, variables: Json, effect: Effect) -> Json:
        """Return the payload, once the shop has room for the operation."""
        waited, waits = 0.0, pauses(_LONGEST_WAIT)
        while isinstance(result := self._attempt(name, variables, effect), Fault):
            if waited >= _PATIENCE[result.code]:
                raise ShopError(
                    f"{self._client.place} has started no bulk operation for {waited / 60:.0f} minutes: "
                    f"{result.message} Run the job again in an hour. It keeps what has been written, and "
                    "does the rest."
                )
            if not waited:
                log.warning("%s starts no bulk operation yet, so we wait: %s", self._client.place, result)
            self._client.sleep(pause := next(waits))
            waited += pause
        return result

    def _attempt(self, name: str, variables: Json, effect: Effect) -> Json | Fault:
        """Return the payload, or a refusal that passes with time."""
        reply = self._client.send(name, document(name), variables, effect)
        payload: Json = next(iter(reply.data.values()), {}) or {}
        for fault in (*reply.faults, *self._client.faults(payload.get("userErrors"))):
            if fault.code in _PATIENCE:
                return fault
            kind = AccessError if fault.code == "ACCESS_DENIED" else ShopError
            raise kind(f"{self._client.place} refused a bulk operation: {fault}")
        return payload

    def _finished(self, id_: str) -> Json:
        waits = pauses(_LONGEST_PAUSE)
        while True:
            operation: Json | None = self._client.query("BulkOperation", id=id_)["bulkOperation"]
            if operation is None:
                raise OutcomeUnknown(f"{self._client.place} has lost the bulk operation {id_}.")
            if operation["status"] not in _AT_WORK:
                return operation
            self._client.sleep(next(waits))

    def _upload(self, content: bytes) -> str:
        (target,) = self._mutate("StageUpload", {}, Effect.READ)["stagedTargets"]
        form = {parameter["name"]: parameter["value"] for parameter in target["parameters"]}
        file = {"file": ("variables.jsonl", content, "text/jsonl")}
        url = self._checked(target["url"])
        response = self._client.http.request("POST", url, Effect.STORAGE, data=form, files=file)
        if not response.is_success:
            raise OutcomeUnknown(
                f"{self._client.place}: its storage answered {response.status_code} to an upload."
            )
        return str(form["key"])

    @contextmanager
    def _downloaded(self, url: str | None) -> Iterator[IO[bytes]]:
        with TemporaryFile() as file:
            if url and not (response := self._client.http.download(self._checked(url), file)).is_success:
                status = response.status_code
                raise OutcomeUnknown(f"{self._client.place}: its storage answered {status} to a download.")
            yield file

    def _checked(self, url: str) -> str:
        if not (url.startswith("https://") or (self._is_local and is_loopback(url))):
            raise ShopError(f"{self._client.place} names a storage address that is not encrypted.")
        return url

    def _failure(self, fault: str, operation: Json) -> Exception:
        if operation["errorCode"] == "ACCESS_DENIED":
            return AccessError(f"{self._client.place}: the app lacks an access scope for the export.")
        return ShopError(f"{self._client.place}: the bulk export {fault}, so it was not used. Run again.")
