"""A catalog in several files: the parts that we write, and the numbered files that others do."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import count, takewhile
from pathlib import Path

from catalog_sync.textfile import replace_atomically

_NUMBERED = re.compile(r"(?P<stem>.*?)(?:[-_. ]*(?:page|part)?[-_ ]*\(?(?P<number>[0-9]{1,4})\)?)?")


def parts_of(path: Path) -> list[Path]:
    """`products.csv`, and `products.part2.csv` and so on where it was split."""
    pattern = re.compile(rf"{re.escape(path.stem)}\.part([0-9]+){re.escape(path.suffix)}")
    matches = (pattern.fullmatch(file.name) for file in path.parent.iterdir())
    return [path, *(_part(path, number) for number in sorted(int(match[1]) for match in matches if match))]


def write_parts(path: Path, header: str, blocks: Iterable[str], most_bytes: int) -> None:
    """Each part starts with `header`, and no block is divided. No part is replaced before all are written."""
    with ExitStack() as stack:
        number, size = 1, len(header.encode())
        file = stack.enter_context(replace_atomically(path))
        file.write(header)
        for index, block in enumerate(blocks):
            size += len(block.encode())
            if size > most_bytes and index:
                number, size = number + 1, len((header + block).encode())
                file = stack.enter_context(replace_atomically(_part(path, number)))
                file.write(header)
            file.write(block)
    for stale in list(takewhile(Path.exists, (_part(path, later) for later in count(number + 1)))):
        stale.unlink()


def series_of(path: Path) -> str:
    """The name without its number, in one spelling: `Product_Types (2).json` is of `product-types`."""
    return _numbered(path)[0]


def missing_parts(files: Iterable[Path]) -> Iterator[str]:
    """A sentence for each series of numbered files that has a hole."""
    series: dict[str, dict[int, str]] = defaultdict(dict)
    for file in files:
        stem, number = _numbered(file)
        series[stem][number] = file.name
    for names in series.values():
        # Years and other high numbers do not count parts.
        if len(names) > 1 and min(names) <= 2 and (absent := set(range(1, max(names))) - names.keys()):
            yield f"There is {names[max(names)]}, and no part {min(absent)} before it."


def may_go_on(sizes: Sequence[int], usual: Collection[int]) -> bool:
    """Whether pages of these sizes lack the short one that ends a list."""
    return len(set(sizes)) == 1 and (sizes[0] in usual or (len(sizes) > 1 and sizes[0] > 1))


def _numbered(path: Path) -> tuple[str, int]:
    match = _NUMBERED.fullmatch(path.stem.lower().replace("\n", " "))
    assert match, "every part of the pattern is optional"
    return match["stem"].replace("_", "-"), int(match["number"] or 1)


def _part(path: Path, number: int) -> Path:
    return path.with_name(f"{path.stem}.part{number}{path.suffix}")
