"""Files that hold the output of a bulk query."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from catalog_sync.adapters.files.glance import glance_at
from catalog_sync.adapters.files.readings import located
from catalog_sync.adapters.files.spool import Spool, scratch_space
from catalog_sync.adapters.jsonfile import Record, parse_line, stream_json, to_json
from catalog_sync.adapters.shopify.bulk_lines import Join
from catalog_sync.adapters.shopify.file_nodes import objects, read_saved
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical.loss import Losses, LossKind
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.textfile import lines_of, open_text


def scan_bulk(files: Sequence[Path], settings: FileSettings) -> Iterator[Reading]:
    """The files are parts of one output."""
    name = ", ".join(file.name for file in files[:3])
    with (
        closing(Join()) as join,
        Spool[str]() as places,
        Spool[str]() as damaged,
        Spool[tuple[str, Json]]() as unread,
        scratch_space(),
    ):

        def lines() -> Iterator[str]:
            for file in files:
                for node in _sound_nodes(file, settings.encoding, places, damaged):
                    yield to_json(node)
                    # By now the join has taken the line, or has noted its type as one that it does not know.
                    if join.ignored:
                        unread.add(str(node.get("__parentId") or ""), (join.ignored.pop(), node))

        join.add(lines())
        if kinds := sorted({kind for kind, _ in unread.get("")}):
            found = f"{name} has lines of the type {', '.join(kinds)}"
            if next(join.products(), None) is None:
                raise InputError(
                    f'{found}, and no product. Run the bulk query on "products", with their "id".'
                )
            yield Gap(f"{found} that belong to no product.")
        if orphans := join.orphans():
            yield Gap(f"{name}: {orphans} of its lines belong to a product or variant that it lacks.")
        for product, _ in join.products():
            losses = _losses(product, unread, is_grouped=not join.has_loose_media)
            yield _located(read_saved(product, settings, name, losses), places)
        for file_name, broken in damaged.groups():
            yield from (Rejected(place, f"{place}: it is damaged or cut short.") for place in broken)
            yield Gap(f"{file_name} has damaged lines.")


def _losses(product: Json, unread: Spool[tuple[str, Json]], *, is_grouped: bool) -> Losses:
    losses = Losses()
    for owner in (product, *objects(product.get("variants"))):
        for kind, node in unread.get(str(owner.get("id"))):
            report_unread(losses, f"lines of the type {kind}", node)
    if not is_grouped and (count := len(list(objects(product.get("media"))))) > 1:
        reason = "the lines of this output are not grouped by product, so its gallery may be in another order"
        remedy = 'Run the bulk query with "groupObjects: true".'
        losses.add(LossKind.UNREADABLE, "media", f"{count} files", reason, remedy)
    return losses


def _located(reading: Reading, places: Spool[str]) -> Reading:
    if not isinstance(reading, Extracted):
        return reading
    own = {each.id: place for each in reading.product.variants for place in places.get(each.id)}
    return located(reading, next(iter(places.get(reading.product.id)), ""), own)


def _sound_nodes(file: Path, encoding: str | None, places: Spool[str], damaged: Spool[str]) -> Iterator[Json]:
    for record in _records(file, encoding):
        node, place = record.value, f"{file.name}, line {record.line}"
        if not isinstance(node, dict):
            damaged.add(file.name, place)
            continue
        if node.get("id"):
            places.add(str(node["id"]), place)
        yield node


def _records(file: Path, encoding: str | None) -> Iterator[Record]:
    if glance_at(file, encoding).json.lstrip().startswith("["):
        # Someone has made a list of the lines.
        yield from (item for item in stream_json(file, encoding, ()) if isinstance(item, Record))
        return
    with open_text(file, encoding) as text:
        for number, line in enumerate(lines_of(text, file.name), 1):
            if line := line.lstrip("\ufeff").strip():
                try:
                    yield Record(parse_line(line), number)
                except ValueError:
                    yield Record(None, number)
