"""Stop a job whose connection has been pointed at another shop than the one that its links are for."""

from collections.abc import Callable, Collection, Mapping

from catalog_sync.adapters.contract import LiveSource
from catalog_sync.canonical import Product
from catalog_sync.canonical.reading import Extracted
from catalog_sync.config.connection import Connection
from catalog_sync.errors import ConfigError
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.match import skus_disagree
from catalog_sync.state.addresses import Addresses

_SAMPLE = 20
Fetch = Callable[[Collection[str]], Mapping[str, Product]]


def require_same_shops(workspace: Workspace, *, remember: bool) -> None:
    """A new address passes if the shop there has the linked products, as after a change of domain."""
    source, target = workspace.source_connection, workspace.target_connection
    addresses = Addresses(workspace.database, source.name, target.name)
    known, now = (
        addresses.get(),
        {each.name: "" if each.is_file else each.address for each in (source, target)},
    )
    if known == now:
        return
    for connection, fetch in ((source, _reader(workspace)), (target, workspace.target.fetch)):
        before = known.get(connection.name)
        if fetch and before and now[connection.name] not in ("", before):
            _require_products(connection, before, fetch, workspace.memory.sample(connection.name, _SAMPLE))
    if remember:
        addresses.save(now)


def _reader(workspace: Workspace) -> Fetch | None:
    source = workspace.source
    if not isinstance(source, LiveSource):
        return None
    return lambda ids: {
        each.product.id: each.product for each in source.read_only(ids) if isinstance(each, Extracted)
    }


def _require_products(connection: Connection, before: str, fetch: Fetch, sent: Mapping[str, Product]) -> None:
    found = fetch(sent.keys()) if sent else {}
    alike = sum(id_ in found and not skus_disagree(found[id_], product) for id_, product in sent.items())
    if sent and alike * 2 <= len(sent):
        raise ConfigError(
            f'The connection "{connection.name}" was {before} when its products were linked. It is now '
            f"{connection.address}, which has only {alike} of {len(sent)} linked products that were looked "
            "for, so that is another shop. Nothing was written. Put the address back, or give the new shop's "
            "connection another name, so that its products are matched afresh."
        )
