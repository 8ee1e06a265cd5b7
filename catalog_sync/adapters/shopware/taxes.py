"""Tax classes: reused by name and rate, or by rate alone, and created where the shop has neither."""

from catalog_sync.adapters.shopware.shop import WHOLE_COUNTRY, Shop
from catalog_sync.adapters.shopware.writes import Writes, nonempty
from catalog_sync.canonical import LossKind, TaxClass
from catalog_sync.canonical.identity import derive_id, fold_name
from catalog_sync.canonical.loss import Losses


def admit_tax(tax: TaxClass, shop: Shop, losses: Losses) -> TaxClass:
    stored = shop.taxes.get(_find(tax, shop))
    if stored is None:
        known = _country_ids(shop)
        kept = tuple(rate for rate in tax.countries if rate.country in known and not rate.state)
        for rate in (rate for rate in tax.countries if rate not in kept):
            reason, remedy = "the shop has no such country or region", "Add the tax rule in the shop."
            losses.add(LossKind.UNSUPPORTED, "tax", f"{rate.key}: {rate.rate:f} %", reason, remedy)
        return TaxClass(name=_name(tax), rate=tax.rate, countries=kept)
    rates = {rate.key: rate.rate for rate in stored.countries}
    differing = [
        f"{rate.key}: {rate.rate:f} %"
        for rate in tax.countries
        if rates.get(rate.key, stored.rate) != rate.rate
    ]
    if stored.rate != tax.rate:
        differing.insert(0, f"{tax.rate:f} %")
    if differing:
        reason = "the shop's tax class of this rate has other rules, and other products may share it"
        losses.add(LossKind.KEPT, "tax", ", ".join(differing), reason, "Edit the tax class in the shop.")
    return stored.without("countries")


def tax_id(tax: TaxClass, shop: Shop, writes: Writes) -> str:
    id_ = _find(tax, shop)
    if id_ not in shop.taxes:
        countries = _country_ids(shop)
        kinds = [row.id for row in shop.rows["tax_rule_type"].values() if row.technical_name == WHOLE_COUNTRY]
        rules = [
            {
                "id": derive_id("tax_rule", id_, rate.country),
                "countryId": countries[rate.country],
                "taxRuleTypeId": kind,
                "taxRate": rate.rate,
            }
            for rate in tax.countries
            for kind in kinds[:1]
        ]
        position = 1 + max((row.position for row in shop.rows["tax"].values()), default=0)
        writes.upsert(
            "tax",
            id_,
            {"name": _name(tax), "taxRate": tax.rate, "position": position, **nonempty(rules=rules)},
        )
    return id_


def _name(tax: TaxClass) -> str:
    return tax.name or f"{tax.rate:f} %"


def _find(tax: TaxClass, shop: Shop) -> str:
    assert tax.rate is not None, "fitting gives every tax class a rate"
    same_rate = [row for row in shop.rows["tax"].values() if row.tax_rate == tax.rate]
    if not same_rate:
        return derive_id("shopware", "tax", f"{tax.rate.normalize():f}")
    name = fold_name(tax.name or "")
    return str(min(same_rate, key=lambda row: (fold_name(row.name or "") != name, row.position, row.id)).id)


def _country_ids(shop: Shop) -> dict[str, str]:
    return {row.iso.upper(): row.id for row in shop.rows["country"].values() if row.iso}
