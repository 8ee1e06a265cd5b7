"""Find the target's product for each product of a batch, and tell whose the target's other products are."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

from catalog_sync.adapters.registry import aliases_in
from catalog_sync.canonical import Product
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.memory import Link
from catalog_sync.errors import ConfigError, Refusal
from catalog_sync.pipeline.imported import find_imported
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.claims import Claims, claims_about, key_claim
from catalog_sync.reconcile.holders import STAYING, Holder, Holders, Standing, names_of
from catalog_sync.reconcile.match import (
    Candidates,
    heirs_of,
    inherited,
    is_known_by_handle,
    is_made_from,
    skus_disagree,
    skus_of,
)
from catalog_sync.reconcile.pairing import pair_variants
from catalog_sync.reconcile.plan import TO_CREATE, may_remove
from catalog_sync.state.runs import Run
from catalog_sync.state.staging import Item


@dataclass
class Case:
    item: Item
    source: Product | None
    """`None` for a product that has left the source, and in a rollback."""
    link: Link
    current: Product | None = None
    is_linked: bool = False
    """The state has its link. Otherwise, it was found by the id derived for it, or by matching."""

    def pair_with(self, product: Product) -> None:
        self.item.target_id, self.link, self.current = product.id, Link(target_id=product.id), product


class Counterparts:
    def __init__(self, workspace: Workspace, run: Run, cases: Sequence[Case]) -> None:
        self._workspace, self._run, self._cases, self._job = workspace, run, cases, workspace.job_of(run)
        self._removes = may_remove(self._job) and not run.extent.gaps and run.mode != "backfill"
        self._asked_skus: set[str] = set()
        self._asked_names: set[str] = set()
        self._found: dict[str, Product] = {}
        self._claims: dict[str, Sequence[str]] = {}

    def claims(self, *products: Product) -> Claims:
        """Return what the source's products claim, of all that the batch and these products hold."""
        of_batch = (product for case in self._cases for product in (case.source, case.current) if product)
        if missing := claims_about(products or [*of_batch, *self._found.values()]) - self._claims.keys():
            self._claims |= dict.fromkeys(missing, ()) | self._workspace.claims(self._run).holders(missing)
        return Claims(self._claims)

    def match(self) -> None:
        """Give each open case its counterpart, if it has one. A case whose match is ambiguous fails."""
        self._recover_created()
        self._spare_adopted()
        cases = [(case, case.source) for case in self._cases if case.source and case.item.outcome != "failed"]
        self.claims()
        doubted = {source.id: found for case, source in cases if (found := self._release(case, source))}
        self._adopt_copies([(case, source) for case, source in cases if case.current is None])
        unmatched = [(case, source) for case, source in cases if case.current is None]
        self.look_up([(case, skus_of(source), names_of(source)) for case, source in unmatched])
        unmatched = [(case, source) for case, source in unmatched if case.item.outcome != "failed"]
        self._adopt(unmatched)
        left = [
            (case, source) for case, source in unmatched if not case.current and case.item.outcome != "failed"
        ]
        self._adopt_imported({source.id: case for case, source in left}, [source for _, source in left])
        new = {source.id: (case, source) for case, source in left if case.current is None}
        # The id that follows from a handle may be that of the product which had the handle before.
        ids = {case.item.target_id: id_ for id_, (case, _) in new.items() if not case.is_linked}
        outdated = {
            ids[id_] for id_, holder in self._workspace.memory.held(self._run, ids) if holder != ids[id_]
        }
        for id_, (case, source) in new.items():
            if id_ in doubted and self._is_renamed(source, doubted[id_]):
                case.pair_with(doubted[id_])
            elif id_ in doubted or id_ in outdated:
                self._give_another_id(case, source)

    def look_up(self, wanted: Sequence[tuple[Case, Collection[str], Collection[str]]]) -> bool:
        """Ask the target who holds these cases' SKUs and names, and tell whether a plan may be affected.

        A case fails alone if a product that holds one of its own cannot be decoded.
        """
        skus = {sku for _, skus, _ in wanted for sku in skus} - self._asked_skus
        names = {name for _, _, names in wanted for name in names} - self._asked_names
        if not (skus or names):
            return False
        try:
            found = self._workspace.target.find(skus=skus, keys=names, slugs=names)
        except Refusal as refusal:
            if len(wanted) == 1:
                wanted[0][0].item.fail(str(refusal))
            else:
                self.look_up(wanted[: len(wanted) // 2])
                self.look_up(wanted[len(wanted) // 2 :])
            return True
        self._asked_skus |= skus
        self._asked_names |= names
        self._found |= {product.id: product for product in found}
        return bool(found)

    def holders(self) -> Holders:
        """Return the products that were looked up, with whose each is."""
        paired = {case.current.id: case.current for case in self._cases if case.current and case.source}
        rest = [product for product in self._found.values() if product.id not in paired]
        ids, claims = [product.id for product in rest], self.claims()
        taken, foreign = self._taken(rest), self._of_other_jobs(ids)
        own = self._workspace.memory.linked(ids)

        def standing(product: Product) -> Standing:
            if product.id in taken:
                return "synced"
            heirs = set() if product.id in foreign else heirs_of(product, claims)
            if product.id in own:
                return "leaving" if self._removes else "kept"
            # A product of another batch may be about to adopt it.
            return "synced" if heirs - {case.item.source_id for case in self._cases} else "foreign"

        standings: dict[str, Standing] = {product.id: standing(product) for product in rest}
        needed = self._workspace.claims(self._run).needed() if self._found else {}
        return Holders(
            Holder(
                paired.get(id_, product),
                standings.get(id_, "synced"),
                foreign.get(id_),
                keeps_names=standings.get(id_) in STAYING or needed.get(id_) == "nothing",
            )
            for id_, product in self._found.items()
        )

    def _recover_created(self) -> None:
        """Find the products that a run created and was cut off before it heard their ids.

        They go by what was sent, since the source may have changed or dropped them since.
        """
        missing = [case for case in self._cases if case.is_linked and case.current is None]
        baselines = self._workspace.memory.baselines([case.link.target_id for case in missing])
        pending = {id_: each.sent for id_, each in baselines.items() if each.is_unconfirmed}
        lost = [(case, sent) for case in missing if (sent := pending.get(case.link.target_id))]
        if not self.look_up([(case, skus_of(sent), names_of(sent)) for case, sent in lost]):
            return
        free = self._adoptable(self._found.values())
        for case, sent in lost:
            if match := next((each for each in free if is_made_from(each, sent)), None):
                ids = pair_variants(sent, match, match.id, {})
                known = {old: ids.get(id_, id_) for old, id_ in case.link.variant_ids.items()}
                case.pair_with(match)
                case.link = case.link.but(variant_ids=known)
                free.remove(match)

    def _spare_adopted(self) -> None:
        """Keep a product from being withdrawn through an outdated link, when another has adopted it.

        The link of a product whose creation was cut off has only the id that was proposed for it.
        """
        leaving = [case for case in self._cases if case.source is None and not self._run.options.undoes]
        found = {case.current.id: case for case in leaving if case.current and not case.is_linked}
        for id_, source_id in self._workspace.staging(self._run.id).spoken_for(found):
            if source_id != (case := found[id_]).item.source_id:
                case.item.target_id = self._workspace.derived_id(case.item.source_id)
                case.link, case.current = Link(target_id=case.item.target_id), None

    def _release(self, case: Case, source: Product) -> Product | None:
        """Part a product that is known by its handle alone from a counterpart that has none of its SKUs."""
        current = case.current
        if not (
            current and is_known_by_handle(source.id, self.claims(source)) and skus_disagree(source, current)
        ):
            return None
        if case.is_linked and not self._has_moved_on(current, source.id):
            return None
        case.current, self._found[current.id] = None, current
        heirs = self._workspace.staging(self._run.id).find(heirs_of(current, self.claims()), ())
        if heir := next((each for each in heirs if each.outcome == "failed"), None):
            case.item.fail(
                f'It takes its handle over from "{heir.label}", which has failed. Mend that one first.'
            )
        return current

    def _is_renamed(self, source: Product, former: Product) -> bool:
        """No other product has its SKUs. So they were all renamed, unless the former one is spoken for."""
        is_taken = any(each.current and each.current.id == former.id for each in self._cases)
        others = self._workspace.memory.sources_of(former.id) - {source.id}
        return not (is_taken or others or self._has_moved_on(former, source.id))

    def _give_another_id(self, case: Case, source: Product) -> None:
        id_ = derive_id(self._workspace.derived_id(source.id), *sorted(skus_of(source)))
        while self._workspace.target.fetch([id_]):
            id_ = derive_id(id_)
        case.item.target_id, case.link = id_, Link(target_id=id_)

    def _has_moved_on(self, product: Product, source_id: str, seen: frozenset[str] = frozenset()) -> bool:
        """Tell whether the product's SKUs have turned up under another handle, which needs a counterpart."""
        claims = self.claims(product)
        heirs = heirs_of(product, claims)
        if len(heirs) != 1 or source_id in heirs or not self._is_handle(source_id):
            return False
        (heir,) = heirs
        if heir in seen:
            return True
        own_ids = [item.target_id for item in self._workspace.staging(self._run.id).find([heir], ())]
        held = next(iter(self._workspace.target.fetch(own_ids).values()), None)
        return held is None or held.id == product.id or self._has_moved_on(held, heir, seen | {source_id})

    def _is_handle(self, source_id: str) -> bool:
        claim = key_claim(source_id)
        return is_known_by_handle(source_id, Claims(self._workspace.claims(self._run).holders([claim])))

    def _adopt_copies(self, cases: Sequence[tuple[Case, Product]]) -> None:
        """Pair each product with its exact copy, id and all, even where SKUs and keys are ambiguous."""
        target = self._workspace.target
        if not (cases and target.capabilities().holds_everything):
            return
        found = target.fetch([source.id for _, source in cases])
        copies = [source for _, source in cases if found.get(source.id) == source]
        free = {product.id for product in self._adoptable(copies)}
        for case, source in cases:
            if source.id in free:
                case.pair_with(found[source.id])

    def _adopt(self, unmatched: Sequence[tuple[Case, Product]]) -> None:
        free, claims = self._adoptable(self._found.values()), self.claims()
        own = self._workspace.memory.linked([product.id for product in free])
        # Nothing withdraws a product whose handle has gone to another, so it must not be passed over.
        spoken_for = {id_ for id_, _ in self._workspace.memory.held(self._run, own)}
        creates = self._job.owns(*TO_CREATE)
        candidates = Candidates(
            free, own if creates else (), own.keys() - spoken_for if self._removes else ()
        )
        for case, source in unmatched:
            try:
                if match := candidates.take(source, claims):
                    case.pair_with(match)
                    case.link = inherited(own[match.id]) if match.id in own else case.link
            except Refusal as refusal:
                case.item.fail(str(refusal))

    def _adopt_imported(self, cases: dict[str, Case], sources: Sequence[Product]) -> None:
        """Match what is left with the products of a file that `convert` wrote and the shop imported."""
        aliases_of = partial(aliases_in, self._workspace.target_connection)
        found = find_imported(sources, aliases_of, self._workspace.target, self.claims())
        free = {product.id for product in self._adoptable(found.values())}
        for source_id, match in found.items():
            if match.id in free:
                cases[source_id].pair_with(match)
                free.remove(match.id)

    def _adoptable(self, products: Collection[Product]) -> list[Product]:
        taken = self._taken(products) | {case.current.id for case in self._cases if case.current}
        # A job that cannot create products only feeds some fields of those that others put there.
        if self._job.owns(*TO_CREATE):
            taken |= self._of_other_jobs([product.id for product in products]).keys()
        return [product for product in products if product.id not in taken]

    def _taken(self, products: Iterable[Product]) -> set[str]:
        """Return the ids of those that are the counterparts of products which the source has, or may have."""
        by_id, workspace = {product.id: product for product in products}, self._workspace
        pairs = workspace.staging(self._run.id).spoken_for(by_id) | workspace.memory.held(self._run, by_id)
        return {id_ for id_, source_id in pairs if not self._has_moved_on(by_id[id_], source_id)}

    def _of_other_jobs(self, ids: Collection[str]) -> dict[str, str]:
        """Return the job that put each of these products there, where that was from another source."""
        return self._workspace.memory.supplied_by(*self._rival_connections, ids) if ids else {}

    @cached_property
    def _rival_connections(self) -> tuple[set[str], set[str]]:
        """The names of the configuration's other sources, and those under which it has this target."""
        workspace = self._workspace
        sources, targets = set(workspace.config.connection_names), {workspace.target_connection.name}
        for name in workspace.config.connection_names:
            # A job runs without the secrets of the connections that it does not use.
            with suppress(ConfigError):
                address = workspace.config.connection(name).address
                if address == workspace.source_connection.address:
                    sources.remove(name)
                elif address == workspace.target_connection.address:
                    targets.add(name)
        return sources, targets
