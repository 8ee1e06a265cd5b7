"""The rows in JSON files: responses of either API, bare payloads, and bodies for the sync API."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from catalog_sync.adapters.files.parts import may_go_on
from catalog_sync.adapters.files.readings import Doubt
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.jsonfile import Page, stream_json
from catalog_sync.adapters.shopware.found import SIDE_TABLES, Found
from catalog_sync.adapters.shopware.jsonapi import Resources, is_resource
from catalog_sync.adapters.shopware.rows import Json
from catalog_sync.adapters.shopware.settings import FileSettings
from catalog_sync.adapters.shopware.store_api import as_admin_row, is_from_store_api, rows_in_response
from catalog_sync.canonical.reading import Gap
from catalog_sync.errors import InputError

_SILENT_LIMITS = (100, 500)
"""A search without a limit stops at one of these, and reports it as the total."""


def json_rows(files: Sequence[Path], entity: str, settings: FileSettings) -> Iterator[Found | Gap]:
    """The files are pages of one list of `entity`."""
    pages: list[Page] = []
    ids: set[object] = set()
    for file in files:
        for position, (key, item) in enumerate(_items(file, settings.encoding, pages), 1):
            if operations := operations_in(item):
                yield from (found for operation in operations for found in _written_by(operation, file.name))
                pages.append(Page(0, {}))
                continue
            for other, row in rows_in_response(item, key):
                found = Found(other or entity, row, file.name, f"{file.name}, row {position}")
                if other is None:
                    # Pages overlap where the shop changed between two requests, and then rows are missing.
                    ids.add(hash(str(row["id"])) if isinstance(row, dict) and row.get("id") else len(ids))
                yield (
                    as_admin_row(found, settings.prices_include_tax) if is_from_store_api(row, key) else found
                )
    limits = [limit for page in pages if isinstance(limit := page.envelope.get("limit"), int)]
    totals = [total for page in pages if (total := _total(page)) is not None]
    is_uncounted = bool(totals) and max(totals) <= max(page.size for page in pages)
    if entity == "product" and (
        max(totals, default=0) > len(ids)
        or (is_uncounted and may_go_on([page.size for page in pages], (*_SILENT_LIMITS, *limits)))
    ):
        yield Gap(f"{files[-1].name} holds {len(ids)} rows, which looks like one page of a longer list.")


def operations_in(value: Any) -> list[Json]:
    """A sync request is a list of operations, or an object with a name for each."""

    def is_operation(each: Any) -> bool:
        return isinstance(each, dict) and {"entity", "action"} <= each.keys()

    if is_operation(value):
        return [value]
    return list(value.values()) if isinstance(value, dict) and all(map(is_operation, value.values())) else []


def _written_by(operation: Json, name: str) -> Iterator[Found | Gap]:
    entity, rows = str(operation["entity"]), operation.get("payload")
    if operation["action"] == "upsert" and entity in ("product", *SIDE_TABLES) and isinstance(rows, list):
        yield from (Found(entity, row, name, name) for row in rows)
    else:
        yield Doubt(f'{name} has an operation "{operation["action"]}" on {entity}, which is not read.')


def _items(file: Path, encoding: str | None, pages: list[Page]) -> Iterator[tuple[str | None, Any]]:
    """Yield each record with the key of the list that holds it."""
    with Spool[Json]() as included, Spool[Json]() as waiting:
        resources = Resources(included)
        for item in stream_json(file, encoding, ("data", "elements", "included")):
            if isinstance(item, Page):
                pages.append(item)
            elif is_resource(item.value):
                resources.add(item.value)
                if item.key != "included":
                    waiting.add("", item.value)
            elif item.key is None and isinstance(item.value, dict) and "errors" in item.value:
                raise InputError(f"{file.name} holds an error response in place of rows. Request it again.")
            elif item.key != "included":
                yield item.key, item.value
        yield from (("data", resources.resolve(each)) for each in waiting.values())


def _total(page: Page) -> int | None:
    meta = page.envelope.get("meta")
    total = (meta if isinstance(meta, dict) else page.envelope).get("total")
    return total if isinstance(total, int) else None
