"""Prove that a live target takes our writes: create a draft product, update it, read it and delete it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from typing import Literal

from catalog_sync.adapters.contract import Target
from catalog_sync.canonical import (
    Amount,
    Choice,
    Option,
    Price,
    Product,
    ProductType,
    StockLevel,
    TaxClass,
    Variant,
)
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Delete, Outdated, Refused, Written
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.memory import Link
from catalog_sync.config.job import Job
from catalog_sync.errors import AccessError, CatalogSyncError, Refusal, ShopError
from catalog_sync.reconcile.claims import Claims, claims_of
from catalog_sync.reconcile.plan import plan
from catalog_sync.reconcile.step import Situation, Step

StepName = Literal["clear", "create", "update", "read back", "delete"]

KEY = "catalog-sync-write-check"
_NAME = "catalog-sync write check"
_SKUS = {size: f"{KEY.upper()}-{size}" for size in ("A", "B")}
_ID = derive_id(KEY)
_ATTEMPTS = 3


@dataclass
class WriteCheck:
    passed: list[StepName] = field(default_factory=list)
    failed: StepName | None = None
    """The first step that failed."""
    cleared: int = 0
    """How many test products an earlier check had left."""
    error: CatalogSyncError | None = None

    @contextmanager
    def step(self, name: StepName) -> Iterator[None]:
        """Record how the step ends. An error in a later step is added to the first one."""
        try:
            yield
        except CatalogSyncError as error:
            lines = [str(self.error)] if self.error else []
            lines.append(f'The write check failed at the step "{name}": {error}')
            if name in ("clear", "delete"):
                lines.append(f'The draft product "{_NAME}" may be left. The next `check --write` removes it.')
            self.failed = self.failed or name
            self.error = (AccessError if isinstance(error, AccessError) else ShopError)("\n".join(lines))
        else:
            self.passed.append(name)


def check_writing(target: Target, job: Job) -> WriteCheck:
    """Run the steps until one fails, and delete the product in any case. Of `job`, only its tax counts."""
    check, trial = WriteCheck(), _Trial(target, job)
    with check.step("clear"):
        check.cleared = trial.delete()
    if check.failed:
        return check
    try:
        with check.step("create"):
            trial.write(edition=1)
            trial.require_stored(edition=1)
        if not check.failed:
            with check.step("update"):
                trial.write(edition=2)
        if not check.failed:
            with check.step("read back"):
                trial.require_stored(edition=2)
    finally:
        with check.step("delete"):
            trial.delete()
    return check


class _Trial:
    """Writes the test product by the same planning and the same requests as a sync, but with no state."""

    def __init__(self, target: Target, job: Job) -> None:
        self._target, self._link = target, Link(target_id=_ID)
        self._job = Job(source=job.source, target=job.target, country=job.country, tax_rate=job.tax_rate)
        self._remarks: list[str] = []

    def write(self, *, edition: int) -> None:
        for _ in range(_ATTEMPTS):
            step = self._plan(edition, self._stored())
            if step.change is None:
                return
            (outcome,) = self._target.write([step.change])
            if isinstance(outcome, Written):
                ids = {old: outcome.variant_ids.get(id_, id_) for old, id_ in step.link.variant_ids.items()}
                self._link = Link(target_id=outcome.id, variant_ids=ids)
                self._remarks = [f"{loss.field}: {loss.reason} ({loss.value})" for loss in outcome.losses]
                return
            reason = outcome.reason
            if not isinstance(outcome, Outdated):
                break
        raise Refusal(reason)

    def require_stored(self, *, edition: int) -> None:
        if (stored := self._stored()) is None:
            raise Refusal("The shop accepted the product, and does not show it.")
        if (step := self._plan(edition, stored)).change:
            differences = "; ".join([*step.changes, *self._remarks])
            raise Refusal(
                f"The shop accepted the write, and these changes are still to be made: {differences}."
            )

    def delete(self) -> int:
        """Delete every test product, make sure that it is gone, and return how many there were."""
        found = self._test_products()
        count, reason = len(found), "The shop accepted the deletion, and still shows the product."
        for _ in range(_ATTEMPTS):
            if not found:
                break
            for outcome in self._target.write([Delete(product) for product in found]):
                if isinstance(outcome, Refused):
                    raise Refusal(outcome.reason)
                reason = outcome.reason if isinstance(outcome, Outdated) else reason
            found = self._test_products()
        if found:
            raise Refusal(reason)
        self._link = Link(target_id=_ID)
        return count

    def _stored(self) -> Product | None:
        stored = self._target.fetch([self._link.target_id]).get(self._link.target_id)
        if stored:
            self._link = self._link.but(target_id=stored.id)
        return stored

    def _test_products(self) -> list[Product]:
        # `find` may return more than it was asked for, and the rest is the merchant's.
        found = self._target.find(skus=_SKUS.values(), keys=[KEY], slugs=[KEY])
        ours = filter(_is_test_product, found)
        by_id = self._target.fetch({_ID, self._link.target_id}).values()
        return list({product.id: product for product in (*ours, *by_id)}.values())

    def _plan(self, edition: int, current: Product | None) -> Step:
        capabilities = self._target.capabilities()
        product = _test_product(edition, capabilities, self._job)
        claims = Claims({claim: [product.id] for claim in claims_of(product)})
        situation = Situation(self._job, capabilities, self._target.admit, claims, datetime.now(UTC), True)
        return plan(product, current, self._link, None, situation)


def _is_test_product(product: Product) -> bool:
    """A check that was killed may have left one that has its key, and no SKUs so far."""
    skus = {variant.sku for variant in product.variants if variant.sku}
    return skus <= {*_SKUS.values()} and (bool(skus) or product.key == KEY)


def _test_product(edition: int, capabilities: Capabilities, job: Job) -> Product:
    """The second edition has another name, other prices and other counts."""
    locale, limits = capabilities.locales[0], capabilities.prices
    name = {locale: _NAME}
    option = Option(key=KEY, name=name, values=tuple(Choice(key=size, name={locale: size}) for size in _SKUS))
    # Nobody pays this price, and with both sides stated it needs no tax rate to fit any shop.
    amount = Amount(gross=Decimal(100 * edition), net=Decimal(100 * edition))
    variants = tuple(
        Variant(
            id=size,
            sku=sku,
            options={option.key: size},
            prices=(Price(currency=limits.required_currency or limits.currencies[0], amount=amount),),
            tax=_tax(capabilities, job),
            stock=(StockLevel(quantity=edition),),
            stock_policy="deny",
        )
        for size, sku in _SKUS.items()
    )
    product = Product(
        id=KEY,
        key=KEY,
        slug={locale: KEY},
        name={locale: f"{_NAME} {edition}"},
        status="draft",
        options=(option,),
        variants=variants,
    )
    if "product_type" in capabilities.unsupported_fields:
        return product
    # A type of its own keeps the test's option out of the merchant's product types.
    return product.but(product_type=ProductType(key=KEY, name=name))


def _tax(capabilities: Capabilities, job: Job) -> TaxClass:
    """Prefer a tax that the shop has or that the job would give it, so as to leave no other behind."""
    if job.tax_rate is not None:
        return TaxClass(rate=job.tax_rate)
    return next(iter(capabilities.prices.tax_classes), TaxClass(name=_NAME, key=KEY, rate=Decimal(0)))
