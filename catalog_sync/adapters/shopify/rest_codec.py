"""REST product JSON as a file to write."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from catalog_sync.adapters.files.target import Contents, Entry, product_of
from catalog_sync.adapters.jsonfile import Record, json_list, parse_json, to_json
from catalog_sync.adapters.shopify import file_admit, rest
from catalog_sync.adapters.shopify.decode import NAMESPACE, decode
from catalog_sync.adapters.shopify.file_record import to_record
from catalog_sync.adapters.shopify.records import ProductRecord, VariantRecord
from catalog_sync.adapters.shopify.rest_file import items_in, read_payload
from catalog_sync.adapters.shopify.rich_text import RICH_TEXT, from_html
from catalog_sync.canonical import Product, TextAttribute
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.config.connection import Connection
from catalog_sync.textfile import replace_atomically

Json = dict[str, Any]
_SHAPE = file_admit.Shape(
    "Shopify's REST product JSON",
    {"template_suffix", "published_scope", "metafields", "weight_unit", "fulfillment_service", "tax_code"},
    # A variant names its image by an id that only the shop can give.
    lacks={"categories", "costs", "media", "weight_grams"},
)


class RestCodec:
    """A product's body is its payload. New ones have no ids, which are the shop's to give."""

    def __init__(self, connection: Connection) -> None:
        self._settings = file_admit.shop_settings(connection)

    def capabilities(self) -> Capabilities:
        return file_admit.capabilities(_SHAPE, self._settings)

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        product = file_admit.admit(product, current, _SHAPE, self._settings, losses)
        return product.but(**_as_metafields(product)).map_variants(
            lambda each: each.but(**_as_metafields(each))
        )

    def load(self, path: Path) -> Iterator[Entry]:
        records = (item for item in items_in(path, self._settings.encoding) if isinstance(item, Record))
        for position, record in enumerate(records, 1):
            product = product_of(
                read_payload(record.value, f"{path.name}, product {position}", self._settings)
            )
            yield Entry.of(product, to_json(record.value.get("product", record.value)))

    def encode(self, product: Product, current: Product | None) -> str:
        record = to_record(product, self._settings.locale)
        payload = _product(record)
        if current and current.id != current.key:
            # The product came from a shop, and keeps the ids that it has there.
            payload = _id(current.id) | payload
            known = {variant.id for variant in current.variants}
            for variant, fields in zip(product.variants, payload["variants"], strict=True):
                fields.update(_id(variant.id) if variant.id in known else {})
        return to_json(payload)

    def decode(self, body: str) -> Product:
        return decode(rest.to_record(parse_json(body), Losses()), self._settings)

    def save(self, path: Path, contents: Contents) -> None:
        with replace_atomically(path) as file:
            file.write('{"products": ')
            file.writelines(json_list(contents.bodies()))
            # The count tells a reader that this is no page of a longer list.
            file.write(f', "count": {sum(1 for _ in contents.bodies())}}}\n')


def _as_metafields(shown: Presentation) -> Json:
    """Metafields in this format have Shopify's own types, and so are read into the extension."""
    metafields = [_metafield(each) for each in shown.attributes if isinstance(each, TextAttribute)]
    if not metafields:
        return {}
    own = shown.extensions.get(NAMESPACE, {})
    given = own.get("metafields")
    return {
        "attributes": (),
        "extensions": {
            NAMESPACE: own | {"metafields": [*(given if isinstance(given, list) else ()), *metafields]}
        },
    }


def _metafield(attribute: TextAttribute) -> Json:
    namespace, _, key = attribute.key.partition(".")
    text = str(attribute.value)
    kind = "multi_line_text_field" if "\n" in text else "single_line_text_field"
    if attribute.type == "html":
        kind, text = RICH_TEXT, from_html(text)
    return {"namespace": namespace, "key": key, "type": kind, "value": text}


def _product(record: ProductRecord) -> Json:
    names = {
        "title",
        "handle",
        "body_html",
        "vendor",
        "product_type",
        "status",
        "published",
        "images",
        "options",
    }
    payload = record.model_dump(include=names | set(rest.SEO_KEYS.values()), exclude_unset=True)
    for key, name in rest.SEO_KEYS.items():
        if name in payload:
            payload[key] = payload.pop(name)
    if record.has("tags"):
        payload["tags"] = ", ".join(record.tags)
    for index, option in enumerate(payload.get("options", ())):
        option["values"] = list(dict.fromkeys(variant.option_values[index] for variant in record.variants))
    return record.particulars | payload | {"variants": [_variant(variant) for variant in record.variants]}


def _variant(record: VariantRecord) -> Json:
    payload = record.model_dump(exclude={"metafields", "particulars", "cost"}, exclude_unset=True)
    for name in ("price", "compare_at_price"):
        if payload.get(name) is not None:
            payload[name] = f"{payload[name]:f}"
    if payload.get("featured_image") is None:
        payload.pop("featured_image", None)
    return record.particulars | payload


def _id(text: str) -> Json:
    return {"id": int(text) if text.isascii() and text.isdecimal() else text}
