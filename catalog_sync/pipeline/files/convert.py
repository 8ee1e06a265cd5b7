"""Convert: a file's products, planned, written and checked as a first sync into an empty file would."""

from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from pydantic import ValidationError

from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.files.target import FileTarget
from catalog_sync.adapters.registry import open_file_target, writable_format
from catalog_sync.canonical import Loss, Product
from catalog_sync.canonical.change import Create, Delete, Written
from catalog_sync.canonical.converted import converted_id
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Link
from catalog_sync.config.job import Job
from catalog_sync.errors import InputError, Refusal
from catalog_sync.pipeline.desk import one_product
from catalog_sync.pipeline.files.findings import Finding, Findings, Report, Topic, place_in_file
from catalog_sync.pipeline.files.options import FileOptions, as_flags, connection_to
from catalog_sync.pipeline.files.outcome import Conversion, Failure, Group, VariantCounts, WrittenCounts
from catalog_sync.pipeline.files.survey import Survey
from catalog_sync.reconcile.claims import Claims, claims_about, claims_of
from catalog_sync.reconcile.mixed_tax import with_one_tax
from catalog_sync.reconcile.plan import plan
from catalog_sync.reconcile.public_channel import ChannelCheck
from catalog_sync.reconcile.reshape import fold
from catalog_sync.reconcile.rules import apply_rules
from catalog_sync.reconcile.step import Situation
from catalog_sync.reconcile.verdict import judge
from catalog_sync.validation import explain

_MOST_REASONS = 10
_UNSOLD = Topic("skipped", "product", "it has nothing to sell", "Nothing, if that is meant.")


class _NothingToWrite(Exception):
    """A sync would skip this product, for the reason given."""


def convert_file(
    path: Path,
    to: str,
    out: Path,
    options: FileOptions,
    *,
    tax_rate: str | None = None,
    country: str | None = None,
    public_channel: str | None = None,
    mixed_tax: str = "fail",
    report: Report | None = None,
) -> Conversion:
    """Products that fail are left out. If all do, `InputError` is raised and nothing is written."""
    platform, writable = writable_format(to)
    job = _job(tax_rate, country=country, public_channel=public_channel, mixed_tax=mixed_tax.strip().lower())
    if out.exists() and path.exists() and out.samefile(path):
        raise InputError(f"{out} is the file to be read. Name another one with --out.")
    with (
        Spool[tuple[Topic, Finding]]() as spool,
        Spool[tuple[str, str, list[Loss]]]() as products,
        Spool[str]() as claims,
    ):
        findings = Findings(spool)
        survey = Survey(path, options, findings)
        # The target's languages, and which SKUs are unique, are known only once all has been read.
        for reading in survey.read({}):
            products.add("", (reading.product.to_json(), place_in_file(reading), list(reading.losses)))
            for claim in claims_of(reading.product):
                claims.add(claim, reading.product.id)
        if survey.scope:
            raise InputError(survey.scope.reason)
        _require_some(survey, findings, "read")
        shop = _shop(survey)
        connection = connection_to(
            out, platform, {**shop, "format": to, "other_locales": list(survey.languages)}
        )
        with closing(open_file_target(connection, afresh=True)) as target:
            situation = Situation(
                job, target.capabilities(), target.admit, Claims({}), datetime.now(UTC), True
            )
            channels, skipped = ChannelCheck(job, situation.capabilities), 0
            for text, place, losses in products.values():
                product = Product.model_validate_json(text)
                channels.note(product)
                holders = Claims({claim: claims.get(claim) for claim in claims_about([product])})
                try:
                    with one_product():
                        losses += _put(product, target, replace(situation, claims=holders))
                except _NothingToWrite as reason:
                    findings.add(_UNSOLD, Finding(place, product.label, str(reason)))
                    skipped += 1
                except Refusal as refusal:
                    findings.fail(place, product.label, str(refusal))
                else:
                    for loss in dict.fromkeys(losses):
                        findings.add_loss(loss, place, product.label)
            if channels.fault:
                raise InputError(as_flags(channels.fault.replace("The job's ", "", 1)))
            _require_some(survey, findings, "converted")
            failed, failures = findings.failures
            left_out = f"{failed} of the products of {path.name} could not be converted." if failed else None
            target.shortfall = left_out or next(iter(findings.gaps), None)
            findings.tell(report)
            target.commit()
    groups = Group.all_of(findings)
    return Conversion(
        status="failed" if failed else "succeeded",
        platform=survey.recognised.platform,
        format=survey.recognised.format,
        to=to,
        written=[str(out.with_name(file.name)) for file in target.files],
        written_for={key: shop[key] for key in writable.made_for},
        advice=writable.advice,
        products=WrittenCounts(
            read=survey.products, created=survey.products - failed - skipped, failed=failed
        ),
        variants=VariantCounts(read=survey.variants),
        losses=sum(group.count for group in groups),
        loss_report=groups,
        gaps=findings.gaps,
        failures=list(map(Failure.of, failures)),
    )


def _job(tax_rate: str | None, **keys: str | None) -> Job:
    rate = tax_rate and tax_rate.strip().removesuffix("%").strip().replace(",", ".")
    try:
        return Job.model_validate({"source": "in", "target": "out", "tax_rate": rate, **keys})
    except ValidationError as error:
        raise InputError(f"{as_flags(explain(error))}.") from None


def _shop(survey: Survey) -> dict[str, object]:
    """As the user says, or else as the file is. Where it has several, the user has to choose."""
    (currency, most), (_, next_most), *_ = [*survey.currencies.most_common(2), (None, 0), (None, 0)]
    found = {
        "currency": currency if most > next_most else None,
        "locale": next((locale for locale, _ in survey.languages.most_common(1)), None),
        "prices_include_tax": "gross" in survey.sides if survey.sides else None,
    }
    settings = found | survey.given.model_dump(include=set(found), exclude_none=True)
    return {key: value for key, value in settings.items() if value is not None}


def _put(source: Product, target: FileTarget, situation: Situation) -> list[Loss]:
    """Raises `Refusal` for a product that the format cannot hold, which is then not in the file."""
    losses = Losses()
    source = apply_rules(source, situation.job, situation.capabilities, losses)
    if situation.capabilities.holds_everything:
        # It keeps its ids, so that a sync from the new file finds what one from the old file wrote.
        _write(source, target)
        return losses
    written: list[Product] = []
    try:
        for part in with_one_tax(source, situation.job, situation.capabilities, losses):
            _put_part(part, target, situation, written, losses)
    except Exception:
        target.write([Delete(each) for each in written])
        raise
    return losses


def _put_part(
    source: Product, target: FileTarget, situation: Situation, in_file: list[Product], losses: Losses
) -> None:
    """Add a product to the file, and to `in_file` so that it can be taken out if it or another part fails."""
    if source.is_simple:
        source = source.but(options=())
    if most := situation.capabilities.variants.most_options:
        source = fold(source, most, losses)
    step = plan(source, None, Link(target_id=converted_id(source)), None, situation)
    if step.baseline is None:
        raise _NothingToWrite(step.changes[0])
    # Unlike a shop, a file can go on saying nothing where its source does.
    written = _write(step.baseline.sent, target)
    ids = {old: written.variant_ids.get(id_, id_) for old, id_ in step.link.variant_ids.items()}
    shown = target.fetch([written.id])[written.id]
    in_file.append(shown)
    link = Link(target_id=written.id, variant_ids=ids)
    losses += judge(source, shown, step.but(link=link), None, situation).losses


def _write(product: Product, target: FileTarget) -> Written:
    (outcome,) = target.write([Create(product)])
    if not isinstance(outcome, Written):
        raise Refusal(outcome.reason)
    if not outcome.changed:
        raise Refusal("It would be the same as an earlier product. Give it a slug or a SKU of its own.")
    return outcome


def _require_some(survey: Survey, findings: Findings, verb: str) -> None:
    failed, failures = findings.failures
    if survey.products == 0:
        raise InputError("\n".join(["The file holds no products.", *findings.gaps]))
    if failed == survey.products:
        reasons = list(dict.fromkeys(failure.value for failure in failures))[:_MOST_REASONS]
        raise InputError("\n".join([f"No product can be {verb}, so nothing was written.", *reasons]))
