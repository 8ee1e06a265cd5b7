"""URL redirects."""

from collections.abc import Iterable, Sequence
from itertools import islice
from urllib.parse import quote, unquote

from catalog_sync.adapters.shopify.client import PAGE, PAGING_LIMIT, Client, any_of, chunks
from catalog_sync.adapters.shopify.mutations import Answer, Mutations
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.canonical.redirect import Redirect

_PATHS_PER_SEARCH = 50


def redirect(client: Client, mutations: Mutations, redirects: Sequence[Redirect]) -> list[str | None]:
    """A path that already leads somewhere else is the merchant's, and stays."""
    wanted = {_plain(each.old): each for each in reversed(redirects) if _plain(each.old) != _plain(each.new)}
    targets = _existing(client, [each.old for each in wanted.values()]) if wanted else {}
    missing = [path for path in wanted if path not in targets]
    calls = [{"path": quote(wanted[path].old), "target": quote(wanted[path].new)} for path in missing]
    answers = dict(zip(missing, mutations.run("CreateRedirect", calls), strict=True))
    targets |= {path: wanted[path].new for path, answer in answers.items() if answer.is_success}
    if not all(answer.is_success for answer in answers.values()):
        # A call that was repeated after a lost reply is refused for the redirect that it made itself.
        targets |= _by_path(islice(client.pages("Redirects"), min(PAGING_LIMIT, len(missing) + PAGE)))
    return [
        _obstacle(each, targets.get(_plain(each.old)), answers.get(_plain(each.old))) for each in redirects
    ]


def _existing(client: Client, paths: Sequence[str]) -> dict[str, str]:
    # The search lags, and the listing of the newest does not.
    nodes = list(islice(client.pages("Redirects"), PAGE))
    for part in chunks(paths, _PATHS_PER_SEARCH) if len(nodes) == PAGE else ():
        nodes += client.pages("Redirects", query=any_of("path", [quote(path.rstrip("/")) for path in part]))
    return _by_path(nodes)


def _by_path(nodes: Iterable[Json]) -> dict[str, str]:
    return {_plain(unquote(node["path"])): unquote(node["target"]) for node in nodes}


def _plain(path: str) -> str:
    return path.lower().rstrip("/")


def _obstacle(wanted: Redirect, target: str | None, answer: Answer | None) -> str | None:
    if _plain(wanted.new) in (_plain(wanted.old), target and _plain(target)):
        return None
    if target is not None:
        return f"it already redirects to {target}"
    assert answer
    return answer.doubt or f"Shopify refused it: {answer.faults[0].message}"
