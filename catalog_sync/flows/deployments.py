"""The jobs' schedules as deployments that this process serves."""

import asyncio
from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path

from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron, Interval
from prefect.types.entrypoint import EntrypointType

from catalog_sync.config.job import Job
from catalog_sync.flows.jobs import sync

_WAIT_FOR_TARGET = 1800
"""Two jobs on one target often have the same schedule, and should take turns."""


def deployment(name: str, job: Job, config: Path) -> RunnerDeployment:
    when = job.schedule or ""
    schedule = (
        Interval(when, timezone=job.timezone)
        if isinstance(when, timedelta)
        else Cron(when, timezone=job.timezone)
    )
    return RunnerDeployment.from_flow(
        sync,
        name=name,
        schedule=schedule,
        paused=False,
        parameters={"job": name, "config": str(config), "wait": _WAIT_FOR_TARGET},
        # A run that is due while the last one still runs would find nothing to do that the next will not.
        concurrency_limit=ConcurrencyLimitConfig(
            limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW
        ),
        entrypoint_type=EntrypointType.MODULE_PATH,
    )


def serve(jobs: Mapping[str, Job], config: Path) -> None:
    """Until SIGTERM or Ctrl-C, which pause the schedules."""
    runner = Runner(name="catalog-sync", query_seconds=5)
    for name, job in jobs.items():
        runner.add_deployment(deployment(name, job, config))
    asyncio.run(runner.start())
