"""Letting go of old runs, the bulk first."""

from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, delete, select, update

from catalog_sync.state.database import Database
from catalog_sync.state.runs import READ_ONLY, Detail
from catalog_sync.state.tables import asked, claims, items, redirects, runs

_WHOLE_RUNS = 5
_HISTORY = timedelta(days=365)
_ABANDONED = timedelta(days=2)


def drop_work(database: Database, run_id: str) -> None:
    """The outcomes, losses and before-images stay. The products and plans go."""
    with database.transaction() as connection:
        _reduce(connection, run_id, "all")


def prune(database: Database, job: str, retention: timedelta) -> None:
    now = datetime.now(UTC)
    of_job = runs.c.job == job
    query = select(runs.c.id, runs.c.mode, runs.c.status, runs.c.started_at, runs.c.detail)
    with database.transaction() as connection:
        latest = runs.c.started_at.desc()
        for rank, run in enumerate(
            connection.execute(query.where(of_job, runs.c.detail != "summary").order_by(latest)).all()
        ):
            age = now - run.started_at
            if rank < _WHOLE_RUNS or (run.status == "running" and age < _ABANDONED):
                continue
            detail: Detail = "summary" if age > retention or run.mode in READ_ONLY else "changes"
            if detail != run.detail:
                _reduce(connection, run.id, detail)
        connection.execute(
            delete(runs).where(of_job, runs.c.detail == "summary", runs.c.started_at < now - _HISTORY)
        )


def _reduce(connection: Connection, run_id: str, detail: Detail) -> None:
    of_run = items.c.run_id == run_id
    if detail == "summary":
        connection.execute(delete(items).where(of_run))
        connection.execute(delete(redirects).where(redirects.c.run_id == run_id))
    elif detail == "changes":
        is_idle = items.c.outcome.is_(None) | items.c.outcome.in_(("unchanged", "skipped"))
        connection.execute(delete(items).where(of_run, is_idle, items.c.undo.is_(None)))
    is_bulky = items.c.product.is_not(None) | items.c.step.is_not(None)
    connection.execute(update(items).where(of_run, is_bulky).values(product=None, as_read=None, step=None))
    connection.execute(delete(claims).where(claims.c.keeper == run_id))
    connection.execute(delete(asked).where(asked.c.run_id == run_id))
    connection.execute(update(runs).where(runs.c.id == run_id).values(detail=detail))
