"""Files that hold the output of a bulk query."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from catalog_sync.adapters.files.glance import glance_at
from catalog_sync.adapters.files.readings import located
from catalog_sync.adapters.files.spool import Spool, scratch_space
from catalog_sync.adapters.jsonfile import Record, parse_line, stream_json, to_json
from catalog_sync.adapters.shopify.bulk_lines import read_lines
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.textfile import lines_of, open_text


def scan_bulk(files: Sequence[Path], settings: FileSettings) -> Iterator[Reading]:
    """The files are parts of one output."""
    with Spool[str]() as places, Spool[str]() as damaged, scratch_space():
        readings = read_lines(
            (line for file in files for line in _sound_lines(file, settings.encoding, places, damaged)),
            ", ".join(file.name for file in files[:3]),
            currency=settings.currency,
            locale=settings.locale,
            includes_tax=settings.prices_include_tax,
        )
        for reading in readings:
            if isinstance(reading, Extracted):
                product = reading.product
                own = {each.id: place for each in product.variants for place in places.get(each.id)}
                reading = located(reading, places.get(product.id)[0], own)
            yield reading
        for name, found in damaged.groups():
            yield from (Rejected(place, f"{place}: it is damaged or cut short.") for place in found)
            yield Gap(f"{name} has damaged lines.")


def _sound_lines(file: Path, encoding: str | None, places: Spool[str], damaged: Spool[str]) -> Iterator[str]:
    for record in _records(file, encoding):
        node, place = record.value, f"{file.name}, line {record.line}"
        if not isinstance(node, dict):
            damaged.add(file.name, place)
            continue
        if node.get("id"):
            places.add(str(node["id"]), place)
        yield to_json(node)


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
