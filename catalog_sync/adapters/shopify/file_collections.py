"""The collections that product rows name, with what Matrixify's collection sheets say of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from catalog_sync.adapters.files.table import Row, Table, damage_of, place_of
from catalog_sync.adapters.shopify import cells
from catalog_sync.adapters.shopify.columns import Columns, locate
from catalog_sync.adapters.shopify.handles import as_handle
from catalog_sync.adapters.shopify.matrixify import command
from catalog_sync.adapters.shopify.row_cells import RowFault, parse_cell
from catalog_sync.adapters.shopify.schedule import is_scheduled
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import Category, LossKind, Seo
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss
from catalog_sync.errors import InputError

_RULE = ("rule: product column", "rule: relation", "rule: condition")
_READ = frozenset(
    {"handle", "title", "body_html", "seo_title", "seo_description", "published", "published_at"}
    | {"command", "row_number", "top_row", "published_scope"}
)
_SAID_ELSEWHERE = frozenset({*_RULE, "must match", "product: handle", "product: id", "products count"})


def collection_named(name: str, locale: str) -> Category:
    """Return the collection with this title or handle. Its key is its handle, as in a live shop."""
    handle = as_handle(name) or name
    return Category(key=handle, name={locale: name}, slug={locale: handle})


@dataclass
class _Entry:
    category: Category
    rule: str = ""
    is_deleted: bool = False
    is_used: bool = False
    losses: Losses = field(default_factory=Losses)


class Collections:
    """The collections of one source. Without sheets, a collection is known by its name alone."""

    def __init__(self, tables: Sequence[Table], locale: str) -> None:
        """Raises `InputError` for a sheet that cannot be read, since it may concern any product."""
        self._locale = locale
        self._entries: dict[str, _Entry] = {}
        self._members: dict[str, list[str]] = defaultdict(list)
        self.lists_members = False
        """A sheet lists the products of its collections, so a product that none lists is in none."""
        for table in tables:
            try:
                self._add(table)
            except RowFault as fault:
                raise InputError(f"{place_of([fault.row])}: {fault}.") from None
        titles = {as_handle(each.category.name[locale]): each for each in self._entries.values()}
        self._by_name = titles | self._entries

    def of(self, handle: str, names: Sequence[str], smart: Sequence[str], losses: Losses) -> list[Category]:
        """Return the collections that a product's rows name, and those whose sheets list the product."""
        found = {}
        for name in (*names, *smart, *self._members.get(fold_name(handle), ())):
            entry = self._by_name.get(as_handle(name)) or _Entry(collection_named(name, self._locale))
            entry.is_used = True
            if entry.is_deleted or entry.category.key in found:
                continue
            found[entry.category.key] = entry.category
            if name in smart and not entry.rule:
                reason = "the rule of a smart collection is not in the file, so it arrives as a fixed list"
                losses.add(LossKind.UNREADABLE, "categories", name, reason, "Set up the rule in the target.")
        return list(found.values())

    def losses(self) -> Iterator[CatalogLoss]:
        """Yield what of the sheets does not arrive. Call this after the last product."""
        for key, entry in self._entries.items():
            losses = Losses()
            if entry.is_deleted:
                reason = 'the collection\'s "Command" is DELETE, so no product is put in it'
                losses.add(LossKind.ADJUSTED, "categories", key, reason, "Delete it in the target.")
            elif not entry.is_used:
                reason = (
                    "the file lists no product in this collection, and a collection travels with its products"
                )
                losses.add(LossKind.UNSUPPORTED, "categories", key, reason, "Create it in the target.")
            label = f'collection "{entry.category.name[self._locale]}"'
            yield from (CatalogLoss(label, loss) for loss in (*losses, *entry.losses))

    def _add(self, table: Table) -> None:
        columns = locate(table.headers)
        groups: dict[str, list[Row]] = defaultdict(list)
        for row in table.rows():
            if row.is_damaged:
                raise RowFault(row, damage_of([row], len(table.headers)))
            if not (handle := as_handle(columns.text(row, "handle") or columns.text(row, "title"))):
                raise RowFault(row, "no handle says which collection this belongs to")
            groups[handle].append(row)
        places = {fold_name(header): index for index, header in enumerate(columns.headers)}
        self.lists_members |= "product: handle" in places

        def text(row: Row, header: str) -> str:
            return row.cells[places[header]].strip() if header in places else ""

        for handle, rows in groups.items():
            if command(rows[0], columns) == "ignore":
                continue
            entry = self._entries[handle] = self._entry(handle, rows, columns)
            conditions = (" ".join(text(row, header) for header in _RULE).strip() for row in rows)
            if rule := "; ".join(filter(None, conditions)):
                entry.rule = f"{text(rows[0], 'must match')}: {rule}".removeprefix(": ")
                reason = "the rule of a smart collection is not carried, so it arrives as a fixed list"
                remedy = "Set up the rule in the target."
                entry.losses.add(LossKind.UNSUPPORTED, "categories", entry.rule, reason, remedy)
            for member in filter(None, (text(row, "product: handle") for row in rows)):
                self._members[fold_name(member)].append(handle)

    def _entry(self, handle: str, rows: Sequence[Row], columns: Columns) -> _Entry:
        first = next((row for row in rows if columns.text(row, "title")), rows[0])
        losses = Losses()

        def stated(**fields: str) -> dict[str, dict[str, str]]:
            texts = {
                name: columns.text(first, each) for name, each in fields.items() if each in columns.fields
            }
            return {name: {self._locale: text} if text else {} for name, text in texts.items()}

        category = collection_named(handle, self._locale).but(
            name={self._locale: columns.text(first, "title") or handle}, **stated(description="body_html")
        )
        if seo := stated(title="seo_title", description="seo_description"):
            category = category.but(seo=Seo(**seo))
        shown = parse_cell(first, columns.fields.get("published"), columns.headers, cells.published)
        is_later = parse_cell(
            first,
            columns.fields.get("published_at"),
            columns.headers,
            lambda text: is_scheduled(text, losses),
        )
        if is_later or shown is not None:
            category = category.but(active=bool(shown) and not is_later)
        unread = [index for name, index in columns.fields.items() if name not in _READ]
        for index in sorted([*unread, *columns.others, *columns.metafields, *columns.markets]):
            if fold_name(header := columns.headers[index]) not in _SAID_ELSEWHERE:
                for row in rows:
                    report_unread(losses, f"collection: {header}", row.cells[index])
        return _Entry(category, is_deleted=command(first, columns) == "delete", losses=losses)
