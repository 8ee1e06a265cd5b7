"""Files of REST product JSON, read as one list."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from catalog_sync.adapters.files.parts import may_go_on
from catalog_sync.adapters.files.readings import Doubt, Located
from catalog_sync.adapters.jsonfile import Page, Record, stream_json
from catalog_sync.adapters.shopify import rest
from catalog_sync.adapters.shopify.decode import decode
from catalog_sync.adapters.shopify.file_status import json_is_off_sale
from catalog_sync.adapters.shopify.records import whole_id
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.adapters.shopify.special_offers import without_special_offers
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Gap, Reading, Rejected
from catalog_sync.errors import InputError, Refusal
from catalog_sync.validation import explain

_PAGE_SIZES = (30, 50, 100, 200, 250)
"""The storefront's default, the Admin API's, and the limits that people ask for."""


def scan_rest(files: Sequence[Path], settings: FileSettings) -> Iterator[Reading]:
    pages: list[Page] = []
    count = 0
    for file in files:
        position = 0
        for item in items_in(file, settings.encoding):
            if isinstance(item, Page):
                pages.append(item)
            else:
                position, count = position + 1, count + 1
                yield from read_payload(item.value, f"{file.name}, product {position}", settings, item.line)
    # A response tells of a next page only in its headers, which a file has lost.
    stated = [page.envelope["count"] for page in pages if isinstance(page.envelope.get("count"), int)]
    if stated and max(stated) > count:
        yield Gap(f'{files[-1].name} holds {count} products, and its "count" says {max(stated)}.')
    elif not stated and may_go_on([page.size for page in pages], _PAGE_SIZES):
        yield Doubt(
            f"{files[-1].name} ends with a full page of {pages[-1].size} products, so there may be more. Add "
            f'the next page, even if it is empty, or put "count": {count} beside "products".'
        )


def items_in(file: Path, encoding: str | None) -> Iterator[Record | Page]:
    for item in stream_json(file, encoding, ("products", "product")):
        fields = item.value if isinstance(item, Record) and item.key is None else None
        if isinstance(fields, dict) and "errors" in fields:
            raise InputError(f"{file.name} holds an error response in place of products. Request it again.")
        yield item


def read_payload(payload: Any, place: str, settings: FileSettings, line: int = 1) -> Iterator[Reading]:
    # Responses for single products may have been gathered in a list.
    payload = payload.get("product", payload) if isinstance(payload, dict) else None
    fields = payload if isinstance(payload, dict) else {}
    handle = str(fields.get("handle") or "").strip()
    losses = Losses()
    try:
        product = without_special_offers(decode(rest.to_record(fields, losses), settings), losses)
    except (ValidationError, Refusal) as error:
        place += f' (handle "{handle}")' if handle else ""
        identity = str(whole_id(fields.get("id")) or handle).strip()
        fault = explain(error) if isinstance(error, ValidationError) else error
        yield Rejected(
            identity or place, f"{place}: {fault}.", handle or None, is_off_sale=json_is_off_sale(fields)
        )
        if not identity:
            yield Gap(f"{place} has neither id nor handle.")
    else:
        yield Located(product, losses, place=f"{place} (line {line})" if line > 1 else place)
