"""Preflight: what can be told about a job from its rights and the first of its products."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from catalog_sync.adapters.contract import Guarded, Redirecting
from catalog_sync.adapters.registry import storefront
from catalog_sync.canonical import Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted
from catalog_sync.errors import Refusal
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.availability import COUNTS_ADVICE, uncounted
from catalog_sync.reconcile.filters import is_selected
from catalog_sync.reconcile.public_channel import ChannelCheck
from catalog_sync.reconcile.rules import apply_rules
from catalog_sync.reconcile.survey import Finding, survey

SAMPLE = 200


def missing_rights(workspace: Workspace) -> Iterator[Finding]:
    job = workspace.job
    for shop, name, to_write in ((workspace.source, job.source, False), (workspace.target, job.target, True)):
        if isinstance(shop, Guarded) and (missing := shop.missing_rights(to_write=to_write)):
            yield Finding(f'Connection "{name}" lacks these rights: {", ".join(missing)}.')


def mismatches(workspace: Workspace) -> list[Finding]:
    job, capabilities = workspace.job, workspace.target.capabilities()
    channels = ChannelCheck(job, capabilities)
    products = list(_sample(workspace, channels))
    findings = survey(products, job, capabilities)
    if channels.fault:
        findings.append(Finding(f"Judging by the source's first products: {channels.fault}"))
    stops_at_zero = "deny" in capabilities.stock_policies and not capabilities.holds_everything
    if stops_at_zero and job.owns("stock") and any(map(uncounted, products)):
        text = "The source has tracked variants without a count, which will start sold out."
        findings.append(Finding(f"{text} {COUNTS_ADVICE}"))
    return findings


def unknown_paths(workspace: Workspace) -> Iterator[Finding]:
    urls = workspace.job.urls
    for connection, key, pattern in (
        (workspace.source_connection, "old_product", urls.old_product),
        (workspace.target_connection, "new_product", urls.new_product),
    ):
        if storefront(connection).is_headless and not pattern:
            text = (
                f'"{connection.name}" has no pages of its own, so redirects take its paths to be /{{slug}}.'
            )
            yield Finding(text, f'urls.{key} = "/products/{{slug}}"')
    if not isinstance(workspace.target, Redirecting):
        yield Finding("The target has no redirects of its own. Give the CSV of them to its web server.")


def _sample(workspace: Workspace, channels: ChannelCheck) -> Iterator[Product]:
    job, capabilities = workspace.job, workspace.target.capabilities()
    for reading in islice(workspace.source.read(), SAMPLE):
        if isinstance(reading, Extracted) and is_selected(reading.product, job):
            channels.note(reading.product)
            # The plan names each product that fails.
            with suppress(Refusal):
                product = apply_rules(reading.product, job, capabilities, Losses())
                yield from filter(None, [workspace.hook(product) if workspace.hook else product])
