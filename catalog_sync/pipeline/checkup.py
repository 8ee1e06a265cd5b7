"""Checkup: trying each connection and each job apart from the others. Writes only if asked to."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice

from catalog_sync.adapters.contract import Guarded, LiveSource, Source, Target, Traffic
from catalog_sync.adapters.registry import open_source, open_target
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.reading import Extracted, Rejected
from catalog_sync.config.connection import Connection
from catalog_sync.config.file import Config
from catalog_sync.config.job import Job
from catalog_sync.errors import AccessError, CatalogSyncError, ConfigError, InputError
from catalog_sync.pipeline.preflight import SAMPLE, mismatches
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.pipeline.write_check import WriteCheck, check_writing
from catalog_sync.reconcile.survey import Finding

# Someone is waiting for the answer, so a shop that is down gets less time than in a run.
_IMPATIENT = {"attempts": 2, "timeout": 30}


@dataclass
class Check:
    name: str
    error: CatalogSyncError | None = None


@dataclass
class ConnectionCheck(Check):
    roles: set[str] = field(default_factory=set)
    platform: str | None = None
    missing_rights: list[str] = field(default_factory=list)
    capabilities: Capabilities | None = None
    """Of a target."""
    write_check: WriteCheck | None = None
    """Of a live target, if it was asked for."""


@dataclass
class JobCheck(Check):
    connections: tuple[str, ...] = ()
    findings: list[Finding] | None = None
    """`None` if an error, its own or a connection's, kept it from being tried."""


@dataclass(frozen=True)
class Checkup:
    connections: list[ConnectionCheck]
    jobs: list[JobCheck]

    @property
    def errors(self) -> list[CatalogSyncError]:
        return [check.error for check in (*self.connections, *self.jobs) if check.error]


def check_up(config: Config, only: str | None = None, *, write: bool = False) -> Checkup:
    """Try all jobs and connections, or `only` one job and its two. `write` adds the write check."""
    if only is not None and only not in config.job_names:
        config.job(only)
    if not (config.job_names or config.connection_names):
        raise ConfigError(f"{config.path.name} has no [connections.x] and no [jobs.x] table.")
    jobs = [JobCheck(name) for name in ([only] if only else config.job_names)]
    connections = {name: ConnectionCheck(name) for name in config.connection_names}
    for job in jobs:
        with _noting(job):
            table = config.job(job.name)
            job.connections = table.source, table.target
            for role, name in (("source", table.source), ("target", table.target)):
                connections.setdefault(name, ConnectionCheck(name)).roles.add(role)
    wanted = [each for each in connections.values() if each.roles or not only or jobs[0].error]
    for connection in wanted:
        with _noting(connection):
            _try(config.connection(connection.name), connection)
    for job in jobs:
        if not (job.error or any(connections[name].error for name in job.connections)):
            with _noting(job), Workspace(config, job.name) as workspace:
                job.findings = mismatches(workspace)
    for job in jobs if write else ():
        if job.connections:
            _try_writing(config, config.job(job.name), connections[job.connections[1]])
    return Checkup(wanted, jobs)


def _try_writing(config: Config, job: Job, check: ConnectionCheck) -> None:
    """Each live target is tried once, for the first job that writes to it."""
    if check.error or check.write_check or (connection := config.connection(check.name)).is_file:
        return
    with _noting(check), closing(open_target(connection, Traffic())) as target:
        check.write_check = check_writing(target, job)
        check.error = check.write_check.error


@contextmanager
def _noting(check: Check) -> Iterator[None]:
    try:
        yield
    except CatalogSyncError as error:
        check.error = error


def _try(connection: Connection, check: ConnectionCheck) -> None:
    check.platform = connection.platform
    if not connection.is_file and "url" in connection.table:
        connection = replace(connection, table={**_IMPATIENT, **connection.table})
    if "target" in check.roles:
        with closing(open_target(connection, Traffic())) as target:
            _require_rights(target, check, to_write=True)
            check.capabilities = target.capabilities()
    if check.roles != {"target"}:
        with closing(open_source(connection, Traffic())) as source:
            _require_rights(source, check, to_write=False)
            _require_readable(source)


def _require_rights(shop: Source | Target, check: ConnectionCheck, *, to_write: bool) -> None:
    if isinstance(shop, Guarded) and (missing := shop.missing_rights(to_write=to_write)):
        check.missing_rights = missing
        raise AccessError(f"The credentials lack these rights: {', '.join(missing)}.")


def _require_readable(source: Source) -> None:
    if isinstance(source, LiveSource):
        next(source.changed(source.clock()), None)
        return
    reasons = []
    for reading in islice(source.read(), SAMPLE):
        if isinstance(reading, Extracted):
            return
        if isinstance(reading, Rejected):
            reasons.append(reading.reason)
    if reasons:
        raise InputError(f"None of its first products can be read. {reasons[0]}")
