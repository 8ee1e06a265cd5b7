"""The Prefect flows. Importing this package imports Prefect."""

from catalog_sync.flows.sync_flow import sync

__all__ = ["sync"]
