"""What a stage works with: a job's shops and its state, opened from names alone."""

from contextlib import ExitStack
from typing import Self

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source, open_target
from catalog_sync.canonical.identity import derive_id
from catalog_sync.config.file import Config
from catalog_sync.state.database import Database
from catalog_sync.state.memory import Memory
from catalog_sync.state.runs import Runs
from catalog_sync.state.staging import Staging


class Workspace:
    def __init__(self, config: Config, job_name: str) -> None:
        """Checks all of the job's configuration, and sends no request."""
        self.job_name, self.job = job_name, config.job(job_name)
        source, target = config.connection(self.job.source), config.connection(self.job.target)
        self._source_platform = source.platform
        self.traffic = Traffic()
        with ExitStack() as stack:
            self.source = open_source(source, self.traffic)
            stack.callback(self.source.close)
            self.target = open_target(target, self.traffic)
            stack.callback(self.target.close)
            self.database = open_database(config)
            stack.callback(self.database.close)
            self._resources = stack.pop_all()
        self.runs = Runs(self.database)
        self.memory = Memory(self.database, job_name, source.name, target.name)

    def staging(self, run_id: str) -> Staging:
        return Staging(self.database, run_id)

    def derived_id(self, source_id: str) -> str:
        """The id that a source product gets in the target. It needs no state, so losing that is harmless."""
        return derive_id(self._source_platform, self.job.source, source_id)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()


def open_database(config: Config) -> Database:
    return Database(config.state_url, config.path.parent)
