"""A run's summary as text for a terminal."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.text import Text

from catalog_sync.canonical import LossKind
from catalog_sync.pipeline.summary import LossGroup, RunSummary
from catalog_sync.reconcile.describe import edit_in
from catalog_sync.report.text import command, line, printable
from catalog_sync.report.wording import action, count, duration, is_plan, outcome

_SHOWN = 10
_DETAILS = 6
_GROUPS = 5
_NAMES = 3
_LONGEST_VALUE = 100
_WRITES = ("created", "updated", "archived", "deleted")
_MARKS = {
    "deleted": ("-", "red"),
    "archived": ("-", "red"),
    "updated": ("~", "yellow"),
    "created": ("+", "green"),
    "skipped": ("·", "dim"),
}
_TITLES = {"apply": "Applied plan", "migrate": "Migration", "verify": "Verification"}


def render(
    summary: RunSummary, *, everything: bool = False, seen: RunSummary | None = None
) -> Iterator[Text]:
    """`seen` is the plan that was just shown for this run. What it said is not said again."""
    known = {(group.field, group.reason) for group in seen.loss_report} if seen else set()
    # These have the losses of the run before them.
    is_repeat = not everything and (
        summary.mode == "verify" or (summary.mode == "sync" and not _has_work(summary))
    )
    # Where the catalog has arrived before, its losses would bury the few changes.
    is_brief = (
        not (everything or is_repeat) and summary.products.unchanged > 0 and not summary.products.created
    )
    news = [each for each in summary.loss_report if (each.field, each.reason) not in known]
    lost = _obstructions(news) if is_repeat else news
    sections = (
        () if seen else changes(summary, everything=everything),
        _losses(lost, everything=everything, is_brief=is_brief),
        failures(summary, everything=everything),
        _gaps(summary),
        (line(f"! {each}", "yellow") for each in summary.warnings if not seen or each not in seen.warnings),
        (line(text, "red") for text in (summary.error or "").splitlines() if everything),
    )
    for section in map(list, sections):
        if section:
            yield from (*section, Text())
    yield from totals(summary)


def next_step(summary: RunSummary, config: Path | None = None) -> Iterator[Text]:
    def run(*words: str) -> str:
        return command(*words, config=config)

    counts, job = summary.products, summary.job
    has_work = _has_work(summary)
    if summary.losses or counts.failed or has_work:
        yield line(f"In full: {run('report', summary.run, '--html', 'report.html')}", "dim")
    if summary.status == "stopped" or summary.error:
        return
    if has_work and summary.mode in ("sync", "apply", "backfill", "migrate"):
        yield line(f"To undo: {run('rollback', summary.run)}", "dim")
    is_saved = summary.mode == "plan" and summary.plan_file and has_work
    write = run("apply", summary.plan_file or "") if is_saved else run("sync", job)
    if counts.failed and summary.mode == "plan" and has_work:
        yield line(f"Next: mend what would fail and plan again, or write the rest: {write}")
    elif counts.failed:
        yield line("Next: mend what failed, and run it again.")
    elif summary.differences:
        first = 'mend what is "obstructed", then ' if _obstructions(summary.loss_report) else ""
        yield line(f"Next: {first}{run('sync', job, '--full')}")
    elif summary.mode == "plan" and has_work:
        is_first = counts.created == counts.read and not (summary.is_incremental or is_saved)
        yield line(f"Next: {write}" + (f" (for a one-off move: {run('migrate', job)})" * is_first))
    elif summary.mode == "migrate":
        yield line(f"Next, until the cut-over: {run('sync', job)}")
    elif summary.mode == "rollback":
        yield line("Next: mend the source, or the next sync writes the same again.")
    elif has_work:
        yield line(f"Next: {run('verify', job)}")
    else:
        yield line("There is nothing to write.")


def totals(summary: RunSummary) -> Iterator[Text]:
    title = _TITLES.get(summary.mode, summary.mode.title())
    style = {"succeeded": "bold green", "running": "bold"}.get(summary.status, "bold red")
    yield line(f'{title} of "{summary.job}" {summary.status}: {outcome(summary)}.', style)
    read = count(summary.products.read, "changed product" if summary.is_incremental else "product")
    variants = f" with {count(summary.variants.read, 'variant')}" if summary.variants.read else ""
    took = f" Took {duration(summary.finished_at - summary.started_at)}." if summary.finished_at else ""
    yield line(
        f"Read {read}{variants}. {count(summary.losses, 'loss', 'losses')}. "
        f"Requests: {count(summary.requests.read, 'read')}, {count(summary.requests.write, 'write')}.{took}"
    )
    if (redirects := summary.redirects) and redirects.file:
        found = count(redirects.found, "redirect")
        yield line(f"{found} in {redirects.file}; the target has {redirects.written:,}.")
    if summary.verification:
        yield line(f"Verified: {count(summary.differences or 0, 'difference')}.")


def history(summaries: Sequence[RunSummary]) -> Iterator[Text]:
    width = max((len(summary.job) for summary in summaries), default=0)
    for each in summaries:
        row = f"{each.run}  {each.job:{width}}  {each.mode:8}  {each.status:11}  {outcome(each)}"
        yield line(row, "" if each.status == "succeeded" else "red")
    if not summaries:
        yield line("Nothing has run yet.")


def changes(summary: RunSummary, *, everything: bool = False) -> Iterator[Text]:
    """What is withdrawn or overwritten comes first, as it most needs a look."""
    limit, lines = (None, None) if everything else (_SHOWN, _DETAILS)
    shown = sorted(summary.changes, key=lambda change: list(_MARKS).index(change.action))[:limit]
    for change in shown:
        mark, style = _MARKS[change.action]
        how = f" ({change.action})" if mark == "-" and summary.mode != "verify" else ""
        yield line(f"{mark} {change.product}{how}", style)
        yield from map(detail, change.details[:lines])
        yield from _more(len(change.details) - len(change.details[:lines]), "    ")
    rest = Counter({name: getattr(summary.products, name) for name in _MARKS})
    rest -= Counter(change.action for change in shown)
    if summary.mode == "verify":
        yield from _more(rest.total(), "")
    elif rest:
        kinds = (f"{number:,} more {action(name, is_plan=is_plan(summary))}" for name, number in rest.items())
        yield line(f"… and {', '.join(kinds)}", "red" if rest.keys() & {"archived", "deleted"} else "dim")


def failures(summary: RunSummary, *, everything: bool = False) -> Iterator[Text]:
    products = defaultdict(list)
    for failure in summary.failures:
        products[failure.reason].append(failure.product)
    if products:
        yield line("Failed", "bold red")
    limit, names = (None, None) if everything else (_SHOWN, _NAMES)
    named = 0
    for reason, labels in list(products.items())[:limit]:
        named += len(labels[:names])
        who = ", ".join(labels[:names])
        yield line(f"  {reason}" if f'"{who}"' in reason else f"  {who}: {reason}", "red")
    yield from _more(summary.products.failed - named, "  ")


def detail(note: str) -> Text:
    if (edit := edit_in(note)) is None:
        return line(f"    {note}")
    place, old, new = map(printable, edit)
    return Text.assemble(f"    {place}: ", (old, "red"), " → ", (new, "green"))


def _has_work(summary: RunSummary) -> bool:
    return any(getattr(summary.products, action) for action in _WRITES)


def _obstructions(groups: Sequence[LossGroup]) -> list[LossGroup]:
    return [group for group in groups if group.kind is LossKind.OBSTRUCTED]


def _losses(groups: Sequence[LossGroup], *, everything: bool, is_brief: bool) -> Iterator[Text]:
    if groups:
        yield line("What does not arrive as it is", "bold")
    shown = len(groups) if everything else max(_GROUPS, len(_obstructions(groups)))
    for group in groups[:shown]:
        is_obstruction = group.kind is LossKind.OBSTRUCTED
        text = f"  {group.field}, {group.kind} ({group.count:,}): {group.reason}."
        yield line(text, "red" if is_obstruction else "yellow")
        if is_brief and not is_obstruction:
            continue
        for lost in group.values if everything else group.values[:1]:
            is_long = not everything and len(lost.value) > _LONGEST_VALUE
            yield line(f"    {lost.product}: {lost.value[:_LONGEST_VALUE] + '…' if is_long else lost.value}")
        yield line(f"    What to do: {group.remedy}", "dim")
    rest: Counter[str] = Counter()
    for group in groups[shown:]:
        rest[group.field] += group.count
    if rest:
        fields = ", ".join(f"{field} ({number:,})" for field, number in rest.items())
        yield line(f"  … and {rest.total():,} more, in: {fields}", "yellow")


def _gaps(summary: RunSummary) -> Iterator[Text]:
    if summary.gaps:
        yield line("The source may not have been read whole, so nothing is removed", "bold yellow")
    yield from (line(f"  {gap}") for gap in summary.gaps)


def _more(number: int, indent: str) -> Iterator[Text]:
    if number > 0:
        yield line(f"{indent}… and {number:,} more", "dim")
