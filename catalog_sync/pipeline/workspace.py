"""What a stage works with: a job's shops and its state, opened from names alone."""

from contextlib import ExitStack
from threading import Event
from typing import Self

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source, open_target
from catalog_sync.canonical.identity import derive_id
from catalog_sync.config.file import Config
from catalog_sync.config.job import Job
from catalog_sync.errors import Interrupted
from catalog_sync.pipeline.hook import load_hook
from catalog_sync.state.claims import ClaimBook
from catalog_sync.state.cursors import Cursors
from catalog_sync.state.database import Database
from catalog_sync.state.memory import Memory
from catalog_sync.state.pending_stock import PendingStock
from catalog_sync.state.runs import Run, Runs
from catalog_sync.state.staging import Staging

stop_requested = Event()
"""Set it, and the runs of this process end after the batch that they are writing."""


class Workspace:
    def __init__(self, config: Config, job_name: str, *, shared_by: int = 1) -> None:
        """Checks all of the job's configuration, and sends no request."""
        self.config, self.job_name, self.job = config, job_name, config.job(job_name)
        source, target = config.connection(self.job.source), config.connection(self.job.target)
        self.source_connection, self.target_connection = source, target
        self.hook = load_hook(self.job.hook, config.path, job_name) if self.job.hook else None
        self.traffic = Traffic()
        with ExitStack() as stack:
            self.source = open_source(source.shared_by(shared_by), self.traffic)
            stack.callback(self.source.close)
            self.target = open_target(target.shared_by(shared_by), self.traffic)
            stack.callback(self.target.close)
            self.database = open_database(config)
            stack.callback(self.database.close)
            self._resources = stack.pop_all()
        self.runs = Runs(self.database)
        self.memory = Memory(self.database, job_name, source.name, target.name)
        self.pending_stock = PendingStock(self.database, target.name)
        self.cursors = Cursors(self.database, job_name)

    @property
    def setup(self) -> str:
        """Changes when the job might make something else of the same source."""
        connections = self.source_connection.setup, self.target_connection.setup
        return derive_id(self.job.effect, *connections, self.hook.digest if self.hook else "")

    def staging(self, run_id: str) -> Staging:
        return Staging(self.database, run_id)

    def claims(self, run: Run) -> ClaimBook:
        return ClaimBook(self.database, run)

    def job_of(self, run: Run) -> Job:
        """Return the job with only those field groups that this run asks for and its source speaks for."""
        only, scope = run.options.slice.only, run.extent.fields
        if scope is not None:
            only = tuple(group for group in only or self.job.fields if group in scope)
        return self.job.model_copy(update={"fields": only}) if only else self.job

    def derived_id(self, source_id: str) -> str:
        """The id that a source product gets in the target. It needs no state, so losing that is harmless."""
        return derive_id(self.source_connection.platform, self.job.source, source_id)

    def close(self) -> None:
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_database(config: Config) -> Database:
    return Database(config.state_url, config.path.parent)


def heed_stop() -> None:
    if stop_requested.is_set():
        raise Interrupted("The run was interrupted. Run it again to finish it.")
