"""Inspect: what a file is, what it holds, and what would trouble a sync from it."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from catalog_sync.adapters.files.spool import Spool
from catalog_sync.canonical import Variant
from catalog_sync.canonical.identity import fold_sku
from catalog_sync.pipeline.files.findings import Finding, Findings, Report, Topic, place_in_file
from catalog_sync.pipeline.files.options import FileOptions
from catalog_sync.pipeline.files.outcome import Failure, Group, Inspection, ProductCounts, VariantCounts
from catalog_sync.pipeline.files.survey import Survey
from catalog_sync.reconcile.availability import COUNTS_ADVICE, uncounted
from catalog_sync.reconcile.extensions import PlatformField, split_extensions

_NUMBERED = "Give each variant a SKU of its own, or a target that needs one gets a generated one."
_BLANK_SKU = Topic("blank", "sku", "the variant has no SKU", _NUMBERED)
_REPEATED_SKU = Topic("repeated", "sku", "several variants have this SKU", _NUMBERED)
_NO_NAME = Topic("missing", "name", "the product has no name", "Give it one, or it cannot be created.")
_NO_PRICE = Topic("missing", "prices", "the variant has no price", "Give it one, or it cannot be sold.")
_NO_COUNT = Topic(
    "missing", "stock", "the variant is tracked and has no count, so it will start sold out", COUNTS_ADVICE
)
_FREE = Topic("zero", "prices", "the variant costs nothing", "Nothing, if it is meant to be free.")
_SHORT_BARCODE = Topic(
    "damaged",
    "barcode",
    "the barcode is valid only with a zero before it, which a spreadsheet may have dropped",
    "Compare it with the one on the goods.",
)


def inspect_file(path: Path, options: FileOptions, report: Report | None = None) -> Inspection:
    """Raises `InputError` if nothing can be made of the file at all."""
    with Spool[tuple[Topic, Finding]]() as spool, Spool[Finding]() as skus:
        findings = Findings(spool)
        survey = Survey(path, options, findings)
        stand_ins = survey.recognised.stand_ins
        for reading in survey.read(stand_ins):
            product, place = reading.product, place_in_file(reading)
            for loss in reading.losses:
                findings.add_loss(loss, place, product.label)
            for each, value in split_extensions(product, keep=None)[1].items():
                findings.add(_platform_topic(each), Finding(place, product.label, value))
            if survey.scope:
                # Such a file is not meant to have names and prices.
                continue
            if not any(product.name.values()):
                findings.add(_NO_NAME, Finding(place, product.label, ""))
            without_count = {variant.id for variant in uncounted(product)}
            for variant in product.variants:
                finding = Finding(place_in_file(reading, variant), product.label, variant.label)
                for topic, value in _problems(variant, is_uncounted=variant.id in without_count):
                    findings.add(topic, finding._replace(value=value))
                if variant.sku:
                    skus.add(fold_sku(variant.sku), finding)
        for _, holders in skus.groups(at_least=2):
            for finding in holders:
                findings.add(_REPEATED_SKU, finding)
        findings.tell(report)

    def stated(counted: Iterable[tuple[str, int]]) -> list[str]:
        return [name for name, _ in counted if name not in stand_ins.values()]

    failed, failures = findings.failures
    return Inspection(
        status="failed" if failed else "succeeded",
        platform=survey.recognised.platform,
        format=survey.recognised.format,
        files=list(survey.recognised.files),
        products=ProductCounts(read=survey.products, failed=failed),
        variants=VariantCounts(read=survey.variants),
        languages=stated(survey.languages.most_common()),
        currencies=stated(survey.currencies.most_common()),
        gaps=findings.gaps,
        failures=list(map(Failure.of, failures)),
        problems=Group.all_of(findings),
    )


def _platform_topic(found: PlatformField) -> Topic:
    remedy = "Set it in the target, if it matters there."
    if found.is_column:
        return Topic("unread", found.field, "catalog-sync does not read this column", remedy)
    return Topic("unsupported", found.field, f"only {found.platform} has a place for this field", remedy)


def _problems(variant: Variant, *, is_uncounted: bool) -> Iterator[tuple[Topic, str]]:
    if is_uncounted:
        yield _NO_COUNT, variant.label
    if not (variant.sku or "").strip():
        yield _BLANK_SKU, " / ".join(variant.options.values())
    if not variant.prices:
        yield _NO_PRICE, variant.label
    if any(not (price.amount.gross or price.amount.net) for price in variant.prices):
        yield _FREE, variant.label
    if variant.barcode and _lacks_a_zero(variant.barcode):
        yield _SHORT_BARCODE, variant.barcode


def _lacks_a_zero(barcode: str) -> bool:
    """No GTIN has these lengths, and its check digit holds without the zeros at its start."""
    if len(barcode) not in (7, 10, 11) or not (barcode.isascii() and barcode.isdecimal()):
        return False
    return (
        sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(reversed(barcode))) % 10 == 0
    )
