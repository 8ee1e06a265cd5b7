from datetime import UTC

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from catalog_sync.adapters import read_products
from catalog_sync.canonical import Amount, Price, Product, Variant
from catalog_sync.canonical.attribute import Attribute
from catalog_sync.canonical.jsonl import read_catalog, scan_catalog, write_catalog
from catalog_sync.canonical.reading import Extracted, Gap, Rejected
from catalog_sync.errors import InputError
from tests.builders import shirt, simple

HEADER = '{"format": "catalog-sync", "version": 2}'
MUG = '{"id": "mug", "variants": [{"id": "1"}]}'


def some_of(model, required, **optional):
    return st.fixed_dictionaries(required, optional=optional).map(lambda fields: model(**fields))


def at_most_one(member):
    return st.lists(member, max_size=1).map(tuple)


# A small alphabet of the characters that end a line or a string in one parser or another.
keys = st.text('a1 "\\\n\r\x00\x85\u2028\ufeffé😀', min_size=1, max_size=6)
localized = st.dictionaries(st.sampled_from(["en-GB", "de"]), keys)
decimals = st.decimals(min_value=0, max_value=10**12, places=18)
moments = st.datetimes(timezones=st.just(UTC))
values = {"text": keys, "boolean": st.booleans(), "number": decimals, "date": st.dates(), "datetime": moments}
attributes = st.one_of(
    st.fixed_dictionaries({"key": keys, "type": st.just(kind), "value": value | at_most_one(value)})
    for kind, value in values.items()
).map(TypeAdapter(Attribute).validate_python)
amounts = some_of(Amount, {"gross": decimals}, net=st.none() | decimals)
prices = some_of(
    Price, {"currency": st.just("EUR"), "amount": amounts}, compare_at=st.none() | amounts, valid_from=moments
)
variants = some_of(Variant, {"id": keys}, sku=st.none() | keys, prices=at_most_one(prices))
products = some_of(
    Product,
    {"id": keys, "variants": st.lists(variants, min_size=1, max_size=2, unique_by=lambda each: each.id)},
    name=localized,
    tags=at_most_one(keys),
    attributes=at_most_one(attributes),
    extensions=st.dictionaries(
        keys, st.dictionaries(keys, st.none() | st.integers() | keys, max_size=1), max_size=1
    ),
)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "catalog.jsonl"


def scan(file, *lines):
    file.write_text("".join(f"{line}\n" for line in lines))
    return list(scan_catalog(file))


@settings(derandomize=True)
@given(written=st.lists(products, max_size=2))
def test_products_come_back_with_the_same_values_and_the_same_absent_fields(tmp_path_factory, written):
    file = tmp_path_factory.getbasetemp() / "round-trip.jsonl"
    assert write_catalog(file, written) == len(written)
    stated = [product.model_dump(exclude_unset=True) for product in written]
    assert [product.model_dump(exclude_unset=True) for product in read_catalog(file)] == stated


def test_file_opens_with_its_version_and_closes_with_its_count(file):
    write_catalog(file, [simple("MUG"), shirt("S", "M")])
    first, _, _, last = file.read_text().splitlines()
    assert (first, last) == (HEADER, '{"end": 2}')


def test_file_resaved_on_windows_is_read_through_a_connection(file):
    write_catalog(file, [shirt("S", "M")])
    file.write_bytes(file.read_text().replace("\n", "\r\n\r\n").encode("utf-16"))
    config = file.with_name("catalog-sync.toml")
    config.write_text('[connections.old]\nplatform = "canonical"\npath = "catalog.jsonl"\n')
    assert list(read_products("old", config=config)) == [shirt("S", "M")]


@pytest.mark.parametrize(
    ("header", "fault"),
    [
        (HEADER.replace("2", "3"), "has format version 3, and this release reads version 2. Upgrade"),
        (HEADER.replace("2", '"2"'), "is not a canonical file: its first line should be"),
        ('{"format": "catalog-sync"}', "is not a canonical file"),
        (MUG, "is not a canonical file"),
        ("", "is empty"),
    ],
)
def test_file_without_a_header_that_we_know_is_refused(file, header, fault):
    with pytest.raises(InputError, match=f"^catalog.jsonl {fault}"):
        scan(file, header)


def test_version_and_count_may_be_written_with_a_decimal_point(file):
    (reading,) = scan(file, HEADER.replace("2", "1.0"), MUG, '{"end": 1.0}')
    assert reading.product.id == "mug"


def test_bad_product_is_named_by_line_and_field_and_stops_only_itself(file):
    bad, good = scan(
        file, HEADER, "", '{"id": "cup", "variants": [{"id": "1", "skew": "A"}]}', MUG, '{"end": 2}'
    )
    assert bad == Rejected("cup", 'catalog.jsonl, line 3: "variants.0.skew" is not a known key.')
    assert good.product.id == "mug"


def test_line_that_names_no_product_makes_the_read_incomplete(file):
    readings = scan(file, HEADER, MUG, '{"id": "cup",,}', '{"end": 2}')
    assert [type(reading) for reading in readings] == [Extracted, Rejected, Gap]
    assert readings[1].reason.startswith("catalog.jsonl, line 3: not valid JSON (")
    assert "line 1" not in readings[1].reason


@pytest.mark.parametrize(("end", "fault"), [("", "may be cut short"), ('{"end": 2}', '"end" line says 2')])
def test_file_that_lost_lines_is_incomplete(file, end, fault):
    assert [type(reading) for reading in scan(file, HEADER, MUG, end)] == [Extracted, Gap]
    with pytest.raises(InputError, match=fault):
        list(read_catalog(file))
