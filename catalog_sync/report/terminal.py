"""A run's summary as text for a terminal."""

from collections import defaultdict
from collections.abc import Iterator

from rich.text import Text

from catalog_sync.pipeline.summary import RunSummary
from catalog_sync.report.text import printable

_SHOWN = 10
_EXAMPLES = 3
_LONGEST_VALUE = 100
_VERBS = {
    "created": "create",
    "updated": "update",
    "archived": "archive",
    "deleted": "delete",
    "skipped": "skip",
    "failed": "fail",
}
_MARKS = {
    "created": ("+", "green"),
    "updated": ("~", "yellow"),
    "archived": ("-", "red"),
    "deleted": ("-", "red"),
    "skipped": ("·", "dim"),
}


def render(summary: RunSummary, *, everything: bool = False, with_losses: bool = True) -> Iterator[Text]:
    limit = None if everything else _SHOWN
    sections = (
        _changes(summary, limit),
        _losses(summary, None if everything else _EXAMPLES) if with_losses else (),
        failures(summary, limit),
        _gaps(summary),
    )
    for section in map(list, sections):
        if section:
            yield from (*section, Text())
    yield from totals(summary)


def hint(summary: RunSummary) -> Iterator[Text]:
    if summary.losses or summary.products.failed or len(summary.changes) > _SHOWN:
        yield _line(f"Everything in full: catalog-sync report {summary.run}", "dim")


def totals(summary: RunSummary) -> Iterator[Text]:
    counts = summary.products.model_dump()
    read = counts.pop("read")
    is_plan = summary.mode == "plan"
    parts = [
        f"{count} to {_VERBS[name]}" if is_plan and name in _VERBS else f"{count} {name}"
        for name, count in counts.items()
        if count
    ]
    style = {"succeeded": "bold green", "running": "bold"}.get(summary.status, "bold red")
    title = f'{"Plan" if is_plan else "Sync"} of "{summary.job}" {summary.status}'
    yield _line(f"{title}: {', '.join(parts) or 'no products'}.", style)
    yield _line(
        f"Read {_count(read, 'product')} with {_count(summary.variants.read, 'variant')}. "
        f"{_count(summary.losses, 'loss', 'losses')}. "
        f"Requests: {_count(summary.requests.read, 'read')}, {_count(summary.requests.write, 'write')}."
    )


def _changes(summary: RunSummary, limit: int | None) -> Iterator[Text]:
    shown = summary.changes[:limit]
    for change in shown:
        mark, style = _MARKS[change.action]
        yield _line(f"{mark} {change.product}" + (f" ({change.action})" if mark == "-" else ""), style)
        yield from (_line(f"    {detail}") for detail in change.details[:limit])
        yield from _more(len(change.details) - len(change.details[:limit]), "    ")
    counts = summary.products
    yield from _more(sum(getattr(counts, action) for action in _MARKS) - len(shown), "")


def _losses(summary: RunSummary, limit: int | None) -> Iterator[Text]:
    if summary.loss_report:
        yield _line("What does not arrive as it is", "bold")
    for group in summary.loss_report:
        yield _line(f"  {group.field}, {group.kind} ({group.count}): {group.reason}.", "yellow")
        for lost in group.values[:limit]:
            is_long = limit is not None and len(lost.value) > _LONGEST_VALUE
            yield _line(f"    {lost.product}: {lost.value[:_LONGEST_VALUE] + '…' if is_long else lost.value}")
        yield _line(f"    What to do: {group.remedy}", "dim")


def failures(summary: RunSummary, limit: int | None = _SHOWN) -> Iterator[Text]:
    products = defaultdict(list)
    for failure in summary.failures:
        products[failure.reason].append(failure.product)
    if products:
        yield _line("Failed", "bold red")
    named = 0
    for reason, labels in list(products.items())[:limit]:
        named += len(labels[:limit])
        yield _line(f"  {', '.join(labels[:limit])}: {reason}", "red")
    yield from _more(summary.products.failed - named, "  ")


def _gaps(summary: RunSummary) -> Iterator[Text]:
    if summary.gaps:
        yield _line("The source may not have been read whole, so nothing is removed", "bold yellow")
    yield from (_line(f"  {gap}") for gap in summary.gaps)


def _more(count: int, indent: str) -> Iterator[Text]:
    if count > 0:
        yield _line(f"{indent}… and {count} more", "dim")


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"


def _line(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)
