"""A run as one self-contained web page.

The overview is plain HTML. The products are data in the page, of which its script shows a few at a time.
"""

from base64 import b64encode
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path, PurePath

from jinja2 import Environment, StrictUndefined

from catalog_sync.canonical import LossKind
from catalog_sync.pipeline.summary import RunSummary
from catalog_sync.reconcile.describe import edit_in, money
from catalog_sync.report import wording
from catalog_sync.report.entries import DIFFERENT, Entry, entries
from catalog_sync.report.movements import Movements, band_of
from catalog_sync.state.database import Database
from catalog_sync.state.runs import Runs
from catalog_sync.textfile import replace_atomically

_REASONS = 10
_EXAMPLES = 5
_KINDS = {
    LossKind.OBSTRUCTED: "Buyers do not get it as they do in the source",
    LossKind.UNSUPPORTED: "The target has no place for it",
    LossKind.UNREADABLE: "It could not be read",
    LossKind.UNREAD: "It is in a column or field that is not read",
    LossKind.REWRITTEN: "The target stored something else",
    LossKind.ADJUSTED: "Changed to fit the target",
    LossKind.GENERATED: "Made up, because the target needs a value",
    LossKind.KEPT: "The target's value was kept",
}


@dataclass
class _Overview:
    outcomes: Counter[str] = field(default_factory=Counter)
    movements: Movements = field(default_factory=Movements)
    failures: dict[str, list[str]] = field(default_factory=dict)
    """The first products that failed for each of the first reasons."""
    failure_counts: Counter[str] = field(default_factory=Counter)


def write_page(path: Path, database: Database, summary: RunSummary) -> None:
    """Reads the run's products twice, first for the overview, and never holds them all."""
    run = Runs(database).get(summary.run)
    style, script = _asset("page.css"), _asset("page.js")
    is_plan = run.mode == "plan" or not run.is_planned
    overview = _overview(entries(database, summary))
    names = [*(name for name, _ in summary.products if name != "read"), DIFFERENT]
    page = _environment().from_string(_asset("page.html"))
    parts = page.generate(
        summary=summary,
        detail=run.detail,
        # A file's folder is nothing to the merchant.
        target=run.target if "://" in run.target else PurePath(run.target).name,
        is_plan=is_plan,
        actions={name: wording.action(name, is_plan=is_plan and run.mode != "verify") for name in names},
        kinds=_KINDS,
        overview=overview,
        products=map(_row, entries(database, summary)),
        style=style,
        script=script,
        policy=(
            f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
            "base-uri 'none'; form-action 'none'"
        ),
        version=version("catalog-sync"),
    )
    with replace_atomically(path) as file:
        file.writelines(parts)


def _overview(listed: Iterable[Entry]) -> _Overview:
    overview = _Overview()
    for entry in listed:
        overview.outcomes[entry.outcome] += 1
        for move in entry.moves:
            overview.movements.add(move)
        reason = entry.notes[0] if entry.outcome == "failed" else None
        if reason and (reason in overview.failures or len(overview.failures) < _REASONS):
            overview.failure_counts[reason] += 1
            if overview.failure_counts[reason] <= _EXAMPLES:
                overview.failures.setdefault(reason, []).append(entry.product)
    return overview


def _row(entry: Entry) -> list[object]:
    """By position, as page.js reads it: keys would double the size of the page."""
    notes = [edit_in(note) or [note] for note in entry.notes]
    return [entry.product, entry.outcome, notes, entry.losses, sorted(set(map(band_of, entry.moves)))]


def _environment() -> Environment:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    environment.filters.update(
        counted=wording.count, duration=wording.duration, money=money, number="{:,}".format
    )
    return environment


def _asset(name: str) -> str:
    return files(__package__).joinpath("page", name).read_text("utf-8")


def _digest(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"
