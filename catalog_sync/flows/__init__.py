"""The Prefect flows. Importing this package imports Prefect."""

from catalog_sync.flows.jobs import backfill, migrate, sync

__all__ = ["backfill", "migrate", "sync"]
