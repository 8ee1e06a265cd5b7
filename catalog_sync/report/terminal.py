"""A run's summary as text for a terminal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from shlex import quote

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
_WRITES = ("created", "updated", "archived", "deleted")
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
        _warnings(summary),
    )
    for section in map(list, sections):
        if section:
            yield from (*section, Text())
    yield from totals(summary)


def next_step(summary: RunSummary) -> Iterator[Text]:
    counts = summary.products
    if summary.losses or counts.failed or len(summary.changes) > _SHOWN:
        yield _line(f"Everything in full: catalog-sync report {summary.run} [--html FILE]", "dim")
    job, has_work = quote(summary.job), any(getattr(counts, action) for action in _WRITES)
    if summary.mode == "plan" and summary.status == "succeeded" and summary.plan_file:
        yield _line(f"Next: catalog-sync apply {quote(summary.plan_file)}")
    elif summary.status == "stopped":
        return
    elif counts.failed:
        yield _line("Next: mend what failed, and run it again.")
    elif (summary.mode == "plan" and has_work) or summary.differences:
        yield _line(f"Next: catalog-sync sync {job}{' --full' if summary.differences else ''}")
    elif summary.mode == "migrate":
        yield _line(f"Next, until the cut-over: catalog-sync sync {job}")
    elif summary.mode == "rollback":
        yield _line("Next: mend the source, or the next sync writes the same again.")
    elif has_work and summary.mode != "verify":
        yield _line(
            f"To check: catalog-sync verify {job}. To undo: catalog-sync rollback {summary.run}", "dim"
        )


def totals(summary: RunSummary) -> Iterator[Text]:
    yield _line(
        f'{summary.mode.title()} of "{summary.job}" {summary.status}: {outcome(summary)}.', _style(summary)
    )
    yield _line(
        f"Read {_count(summary.products.read, 'changed product' if summary.is_incremental else 'product')} "
        f"with {_count(summary.variants.read, 'variant')}. {_count(summary.losses, 'loss', 'losses')}. "
        f"Requests: {_count(summary.requests.read, 'read')}, {_count(summary.requests.write, 'write')}."
    )
    if (redirects := summary.redirects) and redirects.file:
        yield _line(
            f"{_count(redirects.found, 'redirect')} in {redirects.file}; the target has {redirects.written}."
        )
    if summary.verification:
        yield _line(f"Verified: {_count(summary.differences or 0, 'difference')}.")


def outcome(summary: RunSummary) -> str:
    if summary.mode == "verify":
        return _count(summary.differences or 0, "difference")
    is_plan = summary.mode == "plan" or summary.status == "stopped"
    parts = [
        f"{count} to {_VERBS[name]}" if is_plan and name in _VERBS else f"{count} {name}"
        for name, count in summary.products
        if count and name != "read"
    ]
    return ", ".join(parts) or ("nothing has changed" if summary.is_incremental else "no products")


def history(summaries: Sequence[RunSummary]) -> Iterator[Text]:
    width = max((len(summary.job) for summary in summaries), default=0)
    for each in summaries:
        row = f"{each.run}  {each.job:{width}}  {each.mode:8}  {each.status:11}  {outcome(each)}"
        yield _line(row, "" if each.status == "succeeded" else "red")
    if not summaries:
        yield _line("Nothing has run yet.")


def _style(summary: RunSummary) -> str:
    return {"succeeded": "bold green", "running": "bold"}.get(summary.status, "bold red")


def _warnings(summary: RunSummary) -> Iterator[Text]:
    return (_line(f"! {warning}", "yellow") for warning in summary.warnings)


def _changes(summary: RunSummary, limit: int | None) -> Iterator[Text]:
    shown = summary.changes[:limit]
    for change in shown:
        mark, style = _MARKS[change.action]
        yield _line(
            f"{mark} {change.product}"
            + (f" ({change.action})" if mark == "-" and summary.mode != "verify" else ""),
            style,
        )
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
