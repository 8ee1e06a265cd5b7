"""A run's summary and losses, where Prefect's UI shows them."""

import re
from collections.abc import Iterable, Sequence

from prefect.artifacts import create_markdown_artifact
from slugify import slugify

from catalog_sync.pipeline.summary import RunSummary

_LONGEST = 300


def publish(summary: RunSummary) -> None:
    key = slugify(summary.job) or "job"
    counts = {**summary.products.model_dump(), "variants": summary.variants.read, "losses": summary.losses}
    parts = [
        f"**{_text(summary.job)}**: {summary.mode} {summary.status}. Run {summary.run}.",
        _text(summary.error or ""),
        _table(list(counts), [list(counts.values())]),
        _table(("Failed", "Reason"), ((each.product, each.reason) for each in summary.failures)),
        _table(
            ("Product", "Action", "Changes"),
            ((c.product, c.action, "; ".join(c.details)) for c in summary.changes),
        ),
    ]
    create_markdown_artifact("\n\n".join(filter(None, parts)), key=f"{key}-summary")
    rows = (
        (
            group.field,
            group.kind,
            group.count,
            group.reason,
            group.remedy,
            "; ".join(f"{v.product}: {v.value}" for v in group.values),
        )
        for group in summary.loss_report
    )
    losses = _table(("Field", "Kind", "Count", "Reason", "Remedy", "Examples"), rows)
    create_markdown_artifact(losses or "Every value arrived as it is.", key=f"{key}-losses")


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(_text, row))} |" for row in rows]
    return "\n".join([f"| {' | '.join(header)} |", "|---" * len(header) + "|", *lines]) if lines else ""


def _text(value: object) -> str:
    """A catalog's text must not become a link, an image or HTML."""
    line = " ".join(str(value).split())
    return re.sub(
        r"[\\`*_{}\[\]()<>#+!|~&:@.]", r"\\\g<0>", line if len(line) <= _LONGEST else line[:_LONGEST] + "…"
    )
