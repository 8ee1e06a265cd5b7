"""Transform: apply the job's rules to a batch."""

from catalog_sync.canonical import Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.rules import apply_rules


def transform(workspace: Workspace, run_id: str, batch: int) -> None:
    staging = workspace.staging(run_id)
    changed = []
    for item in staging.batch(batch, "read"):
        product = Product.model_validate_json(item.product or "")
        if (
            transformed := apply_rules(product, workspace.job, workspace.target.capabilities(), Losses())
        ) != product:
            item.product = transformed.to_json()
            changed.append(item)
    staging.save(changed)
