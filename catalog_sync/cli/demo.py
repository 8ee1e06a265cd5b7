"""The `demo` command."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import TYPE_CHECKING

import typer

from catalog_sync.cli.history import write_report
from catalog_sync.cli.output import AsJson, fail, print_json, print_lines
from catalog_sync.errors import CatalogSyncError

if TYPE_CHECKING:
    from rich.text import Text

    from catalog_sync import RunSummary
    from catalog_sync.cli.demo_story import Act

_HOP_WIDTH = 27


def demo(as_json: AsJson = False) -> None:
    """Move a catalog through three local sandboxes. Needs no account or configuration."""
    from catalog_sync.cli.demo_story import ROUTE, story
    from catalog_sync.report.text import line

    def say(*lines: "Text | str") -> None:
        print_lines(lines, to_stderr=as_json)

    say(line(" → ".join(ROUTE), "bold"), line("The shops are sandboxes on this machine.", "dim"))
    played: list[tuple[Act, list[RunSummary]]] = []
    try:
        with TemporaryDirectory() as folder:
            config = Path(folder, "catalog-sync.toml")
            with story(config) as acts:
                for number, act in enumerate(acts, 1):
                    say("", line(f"{number}. {act.title}", "bold cyan"))
                    summaries = []
                    for hop, summary in act.play():
                        say(*_result(hop, summary))
                        summaries.append(summary)
                    played.append((act, summaries))
            reported = next(summaries[0] for act, summaries in played if act.is_reported)
            report = Path(mkdtemp(prefix="catalog-sync-"), "report.html")
            write_report(report, config, reported.run)
    except CatalogSyncError as error:
        fail(error, as_json=as_json)
    say(
        "",
        line("A loss is a value that a shop cannot hold as it is. Reports give remedies.", "dim"),
        line("For your own shops: catalog-sync init"),
        line(f"Open the report: {report.as_uri()}", "bold"),
    )
    has_succeeded = all(summary.status == "succeeded" for _, summaries in played for summary in summaries)
    if as_json:
        steps = [_step(act, summaries) for act, summaries in played]
        status = "succeeded" if has_succeeded else "failed"
        print_json({**steps[0], "status": status, "steps": steps, "html": str(report)})
    if not has_succeeded:
        raise typer.Exit(1)


def _step(act: "Act", summaries: list["RunSummary"]) -> dict[str, object]:
    runs = [summary.model_dump(mode="json") for summary in summaries]
    return {"title": act.title, **runs[0], "runs": runs}


def _result(hop: str, summary: "RunSummary") -> Iterator["Text"]:
    from rich.text import Text

    from catalog_sync.report.terminal import detail, failures
    from catalog_sync.report.wording import count, outcome

    mark = ("✓", "green") if summary.status == "succeeded" else ("✗", "red")
    notes = [] if summary.mode == "verify" else [count(summary.requests.write, "write")]
    if summary.products.created and summary.losses:
        notes.append(count(summary.losses, "loss", "losses"))
    yield Text.assemble(
        "   ",
        mark,
        f" {hop:{_HOP_WIDTH}}",
        outcome(summary),
        ("".join(f" · {note}" for note in notes), "dim"),
    )
    yield from (Text("   ") + detail(note) for change in summary.changes for note in change.details)
    yield from failures(summary)
