"""Transform: apply the job's rules to a batch, and give its products a shape that the target can hold."""

from dataclasses import replace

from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal
from catalog_sync.pipeline.desk import one_product
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.claims import claims_of
from catalog_sync.reconcile.fallback_tax import without_fallback_tax
from catalog_sync.reconcile.filters import is_selected
from catalog_sync.reconcile.mixed_tax import with_one_tax
from catalog_sync.reconcile.reshape import fold, part_ids, split
from catalog_sync.reconcile.rules import apply_rules, owned_losses
from catalog_sync.state.staging import LEFT_OUT, Item

Parts = list[tuple[Item, Product | None]]


def transform(workspace: Workspace, run_id: str, batch: int) -> None:
    run, staging = workspace.runs.get(run_id), workspace.staging(run_id)
    parts: Parts = []
    for item in staging.batch(batch):
        try:
            with one_product():
                parts += [(item, None)] if item.outcome else _transform(workspace, item)
        except Refusal as refusal:
            item.fail(str(refusal))
            parts.append((item, None))
    links = workspace.memory.links([item.source_id for item, _ in parts])
    for item, _ in parts:
        # Known before any matching, so that no earlier product can take this one's counterpart by its SKU.
        link = links.get(item.source_id)
        item.target_id = link.target_id if link else workspace.derived_id(item.source_id)
        item.losses = owned_losses(item.losses, workspace.job_of(run))
        if item.is_bystander:
            item.outcome, item.losses, item.variants = None, [], 0
        if item.outcome == "failed" and item.product and link:
            # The source may have taken it off sale, which does not depend on the rest of it.
            item.progress = "transformed"
        elif item.is_bystander or item.outcome:
            item.progress, item.product, item.as_read = "done", None, None
    staging.put(batch, [item for item, _ in parts])
    workspace.claims(run).add(
        (claim, *item.ids) for item, product in parts if product for claim in claims_of(product)
    )


def _transform(workspace: Workspace, item: Item) -> Parts:
    job, capabilities = workspace.job, workspace.target.capabilities()
    read, losses = Product.model_validate_json(item.product or ""), Losses(item.losses)
    product = apply_rules(read, job, capabilities, losses) if is_selected(read, job) else None
    if product and workspace.hook:
        product = workspace.hook(product)
    if product is None:
        item.is_excluded, item.losses = True, []
        item.skip(LEFT_OUT)
        return [(item, None)]
    most, products = capabilities.variants.most, with_one_tax(product, job, capabilities, losses)
    if most and job.too_many_variants == "split":
        products = [
            part
            for each in products
            for part in split(each, most, job.split_by, workspace.memory.links(part_ids(each)), losses)
        ]
    parts: Parts = []
    for part in products:
        own = replace(item, source_id=part.id, label=part.label, variants=len(part.variants))
        own.is_read, own.losses = item.is_read and not parts, Losses() if parts else losses
        if len(products) > 1:
            # If a later run passed over one part as unchanged, it would take the others for removed.
            own.fingerprint = None
        shaped = without_fallback_tax(_shaped(workspace, part, own), read, job)
        own.product = item.product if shaped is read else shaped.to_json()
        if _addressing(shaped) != _addressing(read):
            own.as_read = item.product
        parts.append((own, shaped))
    return parts


def _addressing(product: Product) -> object:
    return product.id, product.key, product.slug, product.name.keys(), product.categories


def _shaped(workspace: Workspace, product: Product, item: Item) -> Product:
    job, capabilities = workspace.job, workspace.target.capabilities()
    limits, losses = capabilities.variants, Losses(item.losses)
    item.progress, item.losses = "transformed", losses
    for field, count, most, policy in (
        ("variants", len(product.variants), limits.most, job.too_many_variants),
        ("options", len(product.options), limits.most_options, job.too_many_options),
    ):
        if most and count > most and policy == "skip":
            reason = f"{capabilities.title} holds {most} {field} in a product, so the job skips it"
            losses.add(LossKind.UNSUPPORTED, field, count, reason, "Split it in the source.")
            item.skip(f"it has {count} {field}")
    return fold(product, limits.most_options, losses) if limits.most_options and not item.outcome else product
