"""What `inspect` and `convert` answer. The counts are whole, and the lists hold the first few of each."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict

from catalog_sync.pipeline.files.findings import Finding, Findings


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class Example(_Record):
    place: str
    """Such as `products.csv, row 12`."""
    product: str
    value: str


class Group(_Record):
    kind: str
    field: str
    reason: str
    remedy: str
    count: int
    values: list[Example]

    @classmethod
    def all_of(cls, findings: Findings) -> list[Self]:
        return [
            cls(**topic._asdict(), count=count, values=[Example(**each._asdict()) for each in first])
            for topic, count, first in findings.others()
        ]


class Failure(_Record):
    product: str
    reason: str

    @classmethod
    def of(cls, finding: Finding) -> Self:
        return cls(product=finding.product, reason=": ".join(filter(None, (finding.place, finding.value))))


class ProductCounts(_Record):
    read: int
    failed: int


class WrittenCounts(ProductCounts):
    created: int


class VariantCounts(_Record):
    read: int


class FileOutcome(_Record):
    status: Literal["succeeded", "failed"]
    platform: str
    format: str
    """Of the file that was read, as is `platform`."""
    variants: VariantCounts
    gaps: list[str]
    """Why the file may not be the whole catalog."""
    failures: list[Failure]


class Inspection(FileOutcome):
    products: ProductCounts
    files: list[str]
    languages: list[str]
    currencies: list[str]
    """Like `languages`, the most used first, and empty if the file does not say."""
    problems: list[Group]


class Conversion(FileOutcome):
    products: WrittenCounts
    to: str
    written: list[str]
    written_for: dict[str, object]
    """The default currency, language and tax mode of the shop that the file is meant for."""
    advice: str
    losses: int
    loss_report: list[Group]
