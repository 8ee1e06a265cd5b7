"""Redirect: lead the old shop's product and category URLs to the new shop's."""

from collections.abc import Sequence

from catalog_sync.adapters.contract import Paged, Redirecting
from catalog_sync.adapters.registry import storefront
from catalog_sync.canonical import Product
from catalog_sync.canonical.redirect import Page, PageKind
from catalog_sync.config.connection import Connection
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.redirects import pages_by_pattern, redirects
from catalog_sync.state.redirects import RedirectList

_NO_PLACE = "the target has no redirects of its own"


def redirect(workspace: Workspace, run_id: str, batch: int) -> None:
    items = [
        item
        for item in workspace.staging(run_id).batch(batch, "done")
        if item.product and item.outcome in ("created", "updated", "unchanged")
    ]
    shown, urls = workspace.target.fetch({item.target_id for item in items}), workspace.job.urls
    # The old page of a product that was split leads to its first part.
    pairs = [
        (Product.model_validate_json(item.as_read or item.product or ""), shown[item.target_id])
        for item in items
        if item.target_id in shown
    ]
    old = _pages(
        workspace.source,
        workspace.source_connection,
        [pair[0] for pair in pairs],
        urls.old_product,
        urls.old_category,
    )
    new = _pages(
        workspace.target,
        workspace.target_connection,
        [pair[1] for pair in pairs],
        urls.new_product,
        urls.new_category,
    )
    found = {each.old: each for each in reversed(list(redirects(pairs, old, new, workspace.job.map)))}
    listed = RedirectList(workspace.database, run_id)
    due = [found[path] for path in sorted(found.keys() - listed.known(found))]
    target = workspace.target
    obstacles = target.redirect(due) if isinstance(target, Redirecting) else [_NO_PLACE] * len(due)
    listed.add((each.old, each.new, obstacle) for each, obstacle in zip(due, obstacles, strict=True))


def _pages(
    shop: object,
    connection: Connection,
    products: Sequence[Product],
    product: str | None,
    category: str | None,
) -> list[Page]:
    """By the job's patterns, or else as the shop has them, or else by the platform's patterns."""
    given: dict[PageKind, str] = {}
    if product:
        given["product"] = product
    if category:
        given["category"] = category
    if isinstance(shop, Paged):
        usual = shop.pages(products)
    else:
        front = storefront(connection)
        patterns: dict[PageKind, str] = {"product": front.product_path, "category": front.category_path}
        usual = list(pages_by_pattern(products, patterns, front.language_prefix))
    return [*pages_by_pattern(products, given, ""), *(page for page in usual if page.kind not in given)]
