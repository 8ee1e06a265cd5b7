"""Saved responses of the Admin or the Storefront GraphQL API, read as one list of products."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catalog_sync.adapters.files.parts import may_go_on
from catalog_sync.adapters.files.readings import Doubt, located
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.jsonfile import Record, stream_json
from catalog_sync.adapters.shopify.file_nodes import objects, read_saved
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Gap, Reading, Rejected
from catalog_sync.errors import InputError

_USUAL_LIMITS = (5, 10, 20, 25, 50, 100, 200, 250)
"""What people give as `first`."""
_OF_ONE = ("product", "productByHandle", "productByIdentifier")
_PRODUCT_ID = "gid://shopify/Product/"
_WRAPPERS = ("data", "body", "shop", "node", "nodes", "edges")
"""The keys that lead to products without narrowing them down."""
_COLLECTIONS = ("collection", "collections", "collectionByHandle", "collectionByIdentifier", "search")
_LONGEST_MESSAGE = 200


@dataclass
class _Copy:
    """A product as one response has it. Paging through its variants gives several."""

    node: Json
    place: str
    more: dict[str, bool]
    """For each connection that has a `pageInfo`, by its path: whether more follow."""


@dataclass
class _Pages:
    """What the responses say of the list of products."""

    sizes: list[int] = field(default_factory=list)
    have_next: list[bool] = field(default_factory=list)
    have_previous: list[bool] = field(default_factory=list)
    is_narrowed: bool = False
    roots: dict[str, None] = field(default_factory=dict)
    """The other fields that were queried."""


def scan_graphql(files: Sequence[Path], settings: FileSettings) -> Iterator[Reading]:
    pages, errors, name = _Pages(), list[tuple[str, str]](), files[-1].name
    with Spool[_Copy]() as spool:
        for file in files:
            position = 0
            for document in _documents(file, settings.encoding):
                if error := _error_in(document):
                    errors.append((file.name, error))
                    # Shopify answers null for what it failed to give, and that must clear nothing.
                    document = _without_nulls(document)
                for node in _products(document, pages):
                    position += 1
                    copy = _Copy({}, f"{file.name}, product {position}", {})
                    copy.node = _flattened(node, "", copy.more)
                    spool.add(str(node.get("id") or node.get("handle") or ""), copy)
        if not pages.sizes and next(spool.values(), None) is None:
            raise _no_products(name, errors, pages)
        yield from (
            Gap(f'{file} holds a response with errors: "{text}". Request it again.') for file, text in errors
        )
        most_variants = 0
        for identity, copies in spool.groups():
            if not identity:
                yield from (
                    Rejected(each.place, f'{each.place}: it has neither "id" nor "handle".')
                    for each in copies
                )
                yield Gap(f"{name} has products without an identity.")
                continue
            copy = _joined(copies)
            if "variants" not in copy.more and "variantsCount" not in copy.node:
                most_variants = max(most_variants, len(list(objects(copy.node.get("variants")))))
            yield from _read(copy, settings)
    yield from _ends(name, pages, most_variants)


def _read(copy: _Copy, settings: FileSettings) -> Iterator[Reading]:
    losses = Losses()
    for path in (path for path, more in copy.more.items() if more):
        reason = f'"pageInfo" says that more of its {path} follow than the file holds'
        losses.add(LossKind.UNREADABLE, path, "hasNextPage: true", reason, "Request the following pages too.")
        if path == "variants":
            yield Gap(f'{copy.place} has more variants than the file holds, as its "pageInfo" says.')
        elif path.endswith("inventoryLevels"):
            # The sum of some locations is not the stock.
            for variant in objects(copy.node.get("variants")):
                for holder in objects([variant, variant.get("inventoryItem")]):
                    holder.pop("inventoryLevels", None)
    yield located(read_saved(copy.node, settings, copy.place.rpartition(", ")[0], losses), copy.place)


def _ends(name: str, pages: _Pages, most_variants: int) -> Iterator[Gap]:
    """Yield the reasons to think that products or variants are missing."""
    if pages.is_narrowed:
        yield Doubt(f"{name} holds the products of collections or of a search, so there may be others.")
    elif pages.have_next and all(pages.have_next):
        yield Gap(
            f'{name} ends with a page whose "pageInfo" says that more products follow. Add the next page.'
        )
    elif pages.have_previous and all(pages.have_previous):
        yield Gap(f'{name} lacks the first page of products, as its "pageInfo" says. Add that page.')
    elif not pages.have_next and may_go_on(pages.sizes, _USUAL_LIMITS):
        yield Doubt(
            f"{name} ends with a full page of {pages.sizes[-1]} products, so there may be more. "
            "Select pageInfo { hasNextPage } on the products."
        )
    if most_variants in _USUAL_LIMITS:
        yield Doubt(
            f"No product in {name} has more than {most_variants} variants, which may be the query's limit. "
            "Select pageInfo { hasNextPage } on the variants."
        )


def _documents(file: Path, encoding: str | None) -> Iterator[Any]:
    return (item.value for item in stream_json(file, encoding, ()) if isinstance(item, Record))


def _error_in(document: Any) -> str | None:
    errors = document.get("errors") if isinstance(document, dict) else None
    if not errors:
        return None
    first = errors[0] if isinstance(errors, list) else errors
    message = " ".join(str(first.get("message", first) if isinstance(first, dict) else first).split())
    return message[:_LONGEST_MESSAGE] or "no message"


def _without_nulls(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_nulls(each) for each in value if each is not None]
    if not isinstance(value, dict):
        return value
    # A null date stays, since to lose it could show a hidden product.
    return {
        key: _without_nulls(each) for key, each in value.items() if each is not None or key == "publishedAt"
    }


def _products(value: Any, pages: _Pages, key: str = "") -> Iterator[Json]:
    """Yield the products in a response, or in a part of one that was saved alone."""
    if isinstance(value, list):
        for member in value:
            yield from _products(member, pages, key)
    elif not isinstance(value, dict):
        return
    elif _is_connection(value) and (key == "products" or any(map(_is_product, _members(value)))):
        members = _members(value)
        info = value["pageInfo"] if isinstance(value.get("pageInfo"), dict) else {}
        pages.sizes.append(len(members))
        pages.have_next += [bool(info["hasNextPage"])] if "hasNextPage" in info else []
        pages.have_previous += [bool(info["hasPreviousPage"])] if "hasPreviousPage" in info else []
        yield from (each for each in members if key == "products" or _is_product(each))
    elif key in (*_OF_ONE, "products") or _is_product(value):
        yield value
    else:
        for name, inner in value.items():
            pages.is_narrowed |= name in _COLLECTIONS and key in ("", "data", "shop")
            # A query may give any name to its root fields, but an order's line items are not the catalog.
            is_aliased = key == "data" and isinstance(inner, dict) and _holds_products(inner)
            if name in (*_WRAPPERS, *_COLLECTIONS, *_OF_ONE, "products") or is_aliased:
                yield from _products(inner, pages, name)
            elif key == "data" and inner:
                pages.roots[name] = None


def _holds_products(value: Json) -> bool:
    return any(map(_is_product, _members(value) if _is_connection(value) else [value]))


def _is_product(node: Json) -> bool:
    if "__typename" in node:
        return bool(node["__typename"] == "Product")
    return str(node.get("id")).startswith(_PRODUCT_ID) or "variants" in node


def _is_connection(value: Json) -> bool:
    return any(isinstance(value.get(name), list) for name in ("edges", "nodes"))


def _members(connection: Json) -> list[Json]:
    edges = (edge.get("node") for edge in objects(connection.get("edges")))
    return list(objects(connection.get("nodes"))) or list(objects(list(edges)))


def _flattened(value: Any, path: str, more: dict[str, bool]) -> Any:
    """Return the value with a plain list for each connection, and note in `more` which of them go on."""
    if isinstance(value, dict) and _is_connection(value):
        if isinstance(info := value.get("pageInfo"), dict) and "hasNextPage" in info:
            more[path] = more.get(path, False) or bool(info["hasNextPage"])
        value = _members(value)
    if isinstance(value, list):
        return [_flattened(each, path, more) for each in value]
    if isinstance(value, dict):
        return {key: _flattened(each, f"{path}.{key}" if path else key, more) for key, each in value.items()}
    return value


def _joined(copies: Sequence[_Copy]) -> _Copy:
    whole, *others = copies
    for copy in others:
        for key, value in copy.node.items():
            before = whole.node.get(key)
            if key in copy.more and isinstance(before, list) and isinstance(value, list):
                value = list({str(each.get("id") or each): each for each in objects(before + value)}.values())
            whole.node[key] = value
        for path, more in copy.more.items():
            # A connection of the product itself is whole once one of its pages is the last.
            verdicts = [whole.more.get(path, more), more]
            whole.more[path] = any(verdicts) if "." in path else all(verdicts)
    return whole


def _no_products(name: str, errors: Sequence[tuple[str, str]], pages: _Pages) -> InputError:
    if errors:
        file, text = errors[0]
        return InputError(f'{file} holds an error response in place of products: "{text}". Request it again.')
    found = f"a response for {', '.join(pages.roots)}" if pages.roots else "a response without a product"
    return InputError(f'{name} holds {found}. Save the response to a query on "products" or "product".')
