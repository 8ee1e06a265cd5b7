"""What `inspect` and `convert` found, as text for a terminal and as a table."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.text import Text

from catalog_sync.pipeline.files.findings import Finding, Topic
from catalog_sync.pipeline.files.outcome import Conversion, FileOutcome, Group, Inspection
from catalog_sync.report.text import printable
from catalog_sync.spreadsheet import write_csv

_EXAMPLES = 5
_FAILURES = 10
_LONGEST_VALUE = 100
_UNSTATED = "not stated"


def render_inspection(found: Inspection) -> Iterator[Text]:
    files = f" in {len(found.files)} files" if len(found.files) > 1 else ""
    failed = f", of which {found.products.failed} cannot be read" if found.products.failed else ""
    yield _line(f"Format:      {found.platform}, {found.format}{files}", "bold")
    yield _line(f"Products:    {found.products.read}{failed}")
    yield _line(f"Variants:    {found.variants.read}")
    yield _line(f"Languages:   {', '.join(found.languages) or _UNSTATED}")
    yield _line(f"Currencies:  {', '.join(found.currencies) or _UNSTATED}")
    for section in _sections(found, found.products.failed, "Problems", found.problems):
        yield from (Text(), *section)
    if found.problems or found.failures or found.gaps:
        yield from _hint(found.problems, found.products.failed)
    else:
        yield from (Text(), _line("No problems found.", "green"))


def render_conversion(done: Conversion) -> Iterator[Text]:
    for section in _sections(done, done.products.failed, "What does not arrive as it is", done.loss_report):
        yield from (*section, Text())
    files = ", ".join(done.written)
    failed = f" {done.products.failed} failed." if done.products.failed else ""
    yield _line(
        f"Wrote {done.products.created} of {done.products.read} products to {files}.{failed}",
        "bold red" if failed else "bold green",
    )
    if done.written_for:
        words = {True: "gross prices", False: "net prices"}
        traits = (words[each] if isinstance(each, bool) else str(each) for each in done.written_for.values())
        yield _line(f"It is for a shop with these defaults: {', '.join(traits)}.")
    if done.advice:
        yield _line(done.advice)
    yield from _hint(done.loss_report, done.products.failed)


def write_findings(path: Path, findings: Iterator[tuple[Topic, Finding]]) -> None:
    rows = ((*finding, *topic) for topic, finding in findings)
    write_csv(path, [*Finding._fields, *Topic._fields], rows)


def _sections(outcome: FileOutcome, failed: int, title: str, groups: Sequence[Group]) -> Iterator[list[Text]]:
    if groups:
        yield [_line(title, "bold"), *(line for group in groups for line in _group(group))]
    if failed:
        shown = outcome.failures[:_FAILURES]
        named = (
            each.reason if each.product in each.reason else f"{each.product}: {each.reason}" for each in shown
        )
        yield [
            _line("Failed", "bold red"),
            *(_line(f"  {text}", "red") for text in named),
            *_more(failed - len(shown), "  "),
        ]
    if outcome.gaps:
        heading = _line("This may not be the whole catalog, so a sync from it removes nothing", "bold yellow")
        yield [heading, *(_line(f"  {gap}") for gap in outcome.gaps)]


def _group(group: Group) -> Iterator[Text]:
    yield _line(f"  {group.field}, {group.kind} ({group.count}): {group.reason}.", "yellow")
    for each in group.values[:_EXAMPLES]:
        value = each.value if len(each.value) <= _LONGEST_VALUE else each.value[:_LONGEST_VALUE] + "…"
        yield _line(f"    {each.place} ({each.product})" + (f": {value}" if value else ""))
    yield from _more(group.count - _EXAMPLES, "    ")
    yield _line(f"    What to do: {group.remedy}", "dim")


def _hint(groups: Sequence[Group], failed: int) -> Iterator[Text]:
    if failed > _FAILURES or any(group.count > _EXAMPLES for group in groups):
        yield _line("For everything in full, add --report FILE.csv.", "dim")


def _more(count: int, indent: str) -> Iterator[Text]:
    if count > 0:
        yield _line(f"{indent}… and {count} more", "dim")


def _line(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)
