"""Running a job for someone at a terminal or a scheduler: signals, what is shown, and the exit status."""

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import catalog_sync
from catalog_sync.cli.options import LogFormat
from catalog_sync.cli.output import fail, print_json, print_lines
from catalog_sync.cli.past import state_of
from catalog_sync.cli.progress import log, log_json, progress
from catalog_sync.errors import CatalogSyncError, InputError, ProductsFailed

if TYPE_CHECKING:
    from catalog_sync import RunSummary


@dataclass(frozen=True)
class Session:
    config: Path | None
    as_json: bool
    verbose: bool = False
    logs: LogFormat | None = None

    def job(self, name: str, job: str, prefect: bool | None, **arguments: Any) -> "RunSummary":
        """Run the flow of this name, or the function."""
        from catalog_sync.cli.prefect_run import configured_api, run_flow

        if prefect or (prefect is None and configured_api()):
            return self.run(lambda: run_flow(name, job, self.config, arguments, verbose=self.verbose))
        return self.run(lambda: getattr(catalog_sync, name)(job, config=self.config, **arguments))

    def run(self, start: Callable[[], "RunSummary"]) -> "RunSummary":
        """Exits if the run stops as a whole."""
        try:
            with progress(verbose=self.verbose, logs=self.logs), _gentle_stop():
                return start()
        except ProductsFailed as error:
            return self.stored(error.run)
        except CatalogSyncError as error:
            try:
                partial = self.stored(error.run) if error.run else None
            except CatalogSyncError:
                partial = None
            if (
                partial
                and not self.as_json
                and (partial.requests.write or (partial.status == "stopped" and partial.products.read))
            ):
                self.show(partial)
            document = partial.model_dump(mode="json") if partial else None
            fail(error, as_json=self.as_json, summary=document, logs=self.logs)

    def conclude(self, summary: "RunSummary", seen: "RunSummary | None" = None) -> None:
        """`seen` is the plan that was confirmed."""
        from catalog_sync.report.terminal import changes

        if summary.verification and summary.differences and not self.as_json:
            # A product that failed is a difference too, and is named below.
            listed = list(changes(self.stored(summary.verification)))
            print_lines(["Differences after the migration", *listed, ""] if listed else ())
        self.show(summary, seen=seen)
        if self.logs is LogFormat.JSON:
            _log_ending(summary)
        if summary.status != "succeeded":
            raise typer.Exit(1)

    def confirm(self, plan: "RunSummary", question: str) -> None:
        """Exits unless the answer is yes."""
        from catalog_sync.report.terminal import render

        print_lines(render(plan), to_stderr=self.as_json)
        try:
            is_agreed = typer.confirm(question, err=True)
        except typer.Abort:
            print_lines([""], to_stderr=True)
            is_agreed = False
        if not is_agreed:
            fail(
                InputError("Nothing was written. To go ahead without being asked, add --yes."),
                as_json=self.as_json,
                logs=self.logs,
            )

    def stored(self, run: str | None, *, everything: bool = False) -> "RunSummary":
        from catalog_sync.pipeline.summary import summarize

        with state_of(self.config) as database:
            return summarize(database, run, everything=everything)

    def show(
        self, summary: "RunSummary", *, everything: bool = False, seen: "RunSummary | None" = None
    ) -> None:
        from catalog_sync.report.terminal import failures, next_step, render

        if not self.as_json:
            print_lines(render(summary, everything=everything, seen=seen))
            print_lines(() if everything else next_step(summary, self.config))
            return
        print_json(summary.model_dump(mode="json"))
        if not everything and self.logs is not LogFormat.JSON:
            print_lines(failures(summary), to_stderr=True)


def _log_ending(summary: "RunSummary") -> None:
    from catalog_sync.report.wording import outcome

    for failure in summary.failures:
        log_json(logging.ERROR, f"{failure.product}: {failure.reason}", summary.run)
    level = logging.INFO if summary.status == "succeeded" else logging.ERROR
    log_json(level, f"{summary.mode} {summary.status}: {outcome(summary)}", summary.run)


@contextmanager
def _gentle_stop() -> Iterator[None]:
    """The first Ctrl-C or SIGTERM lets the batch in hand finish. The second does not."""
    from catalog_sync.pipeline.workspace import stop_requested

    def stop(*_: object) -> None:
        if stop_requested.is_set():
            raise KeyboardInterrupt
        stop_requested.set()
        log.warning("Stopping after this batch. Press Ctrl-C again to stop at once.")

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        stop_requested.clear()
        for number, handler in before.items():
            signal.signal(number, handler)
