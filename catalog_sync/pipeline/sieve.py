"""Between two files, what is unchanged shows in the text, and need not be parsed.

A link's seal is a digest of the job and of both texts, taken when they were found to agree without a loss.
"""

from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b
from itertools import islice

from catalog_sync.adapters.contract import Verbatim
from catalog_sync.canonical.reading import Extracted, Reading, Skimmed
from catalog_sync.pipeline.workspace import Workspace, heed_stop
from catalog_sync.reconcile.claims import claims_by
from catalog_sync.reconcile.merge import with_options_in_use
from catalog_sync.state.runs import Run
from catalog_sync.state.staging import Item

_CHUNK = 500


def may_seal(workspace: Workspace) -> bool:
    # A hook may answer differently tomorrow.
    return isinstance(workspace.target, Verbatim) and workspace.hook is None


def fingerprint(*texts: str) -> str:
    return blake2b("\n".join(texts).encode("utf-8", "surrogatepass"), digest_size=16).hexdigest()


def seals(workspace: Workspace, items: Sequence[Item]) -> dict[str, str]:
    """For those of these finished items that the next run may pass over, by source id."""
    target, setup = workspace.target, workspace.setup
    sound = [item for item in items if item.fingerprint and not (item.losses or item.due_at)]
    if not (sound and isinstance(target, Verbatim)):
        return {}
    texts = target.texts([item.target_id for item in sound])
    return {
        item.source_id: fingerprint(setup, item.fingerprint or "", texts[item.target_id])
        for item in sound
        if item.target_id in texts and item.source_id == item.origin_id
    }


def sieve(
    workspace: Workspace, run: Run, readings: Iterable[Reading | Skimmed], numbers: Iterator[int]
) -> Iterator[Reading | Skimmed]:
    """Stages the unchanged products as done, in batches of their own, and yields the rest."""
    stream, staging = iter(readings), workspace.staging(run.id)
    while chunk := [_skimmed(reading) for reading in islice(stream, _CHUNK)]:
        heed_stop()
        products = [each for each in chunk if isinstance(each, Skimmed)]
        found, seen = (
            _unchanged(workspace, run, products),
            staging.known_origins([each.id for each in products]),
        )
        passed = []
        for each in chunk:
            if isinstance(each, Skimmed) and (each.id, each.text) in found and each.id not in seen:
                passed.append(each)
            else:
                yield each
            if isinstance(each, Skimmed):
                seen.add(each.id)
        if passed:
            staging.put(
                next(numbers),
                [
                    Item(
                        p.id,
                        p.id,
                        p.label,
                        found[p.id, p.text],
                        variants=len(p.skus),
                        progress="done",
                        outcome="unchanged",
                    )
                    for p in passed
                ],
            )
            workspace.claims(run).add(
                (claim, p.id, p.id) for p in passed for claim in claims_by(p.key, p.skus)
            )


def _skimmed(reading: Reading | Skimmed) -> Reading | Skimmed:
    return Skimmed.of(reading) if isinstance(reading, Extracted) and not reading.losses else reading


def _is_sound(skimmed: Skimmed) -> bool:
    """Tell whether a sync could read the product, and would leave it as it is."""
    return all(
        isinstance(reading, Extracted) and with_options_in_use(reading.product) == reading.product
        for reading in skimmed.read()
    )


def _unchanged(workspace: Workspace, run: Run, products: Sequence[Skimmed]) -> dict[tuple[str, str], str]:
    """The id of each one's counterpart, by its own id and text."""
    target, setup = workspace.target, workspace.setup
    assert isinstance(target, Verbatim)
    sealed = workspace.memory.seals([each.id for each in products])
    # A copy of the source agrees with it too. Only a plan can leave it at that, as a sync must link the two.
    is_copy = run.mode == "plan" and workspace.job.is_plain and target.capabilities().holds_everything
    counterparts = {each.id: sealed[each.id][0] if each.id in sealed else each.id for each in products}
    texts, found = target.texts(counterparts.values()), {}
    for each in products:
        if (text := texts.get(counterparts[each.id])) is None:
            continue
        if each.id in sealed:
            is_same = sealed[each.id][1] == fingerprint(setup, fingerprint(each.text), text)
        else:
            is_same = is_copy and text == each.text and _is_sound(each)
        if is_same:
            found[each.id, each.text] = counterparts[each.id]
    return found
