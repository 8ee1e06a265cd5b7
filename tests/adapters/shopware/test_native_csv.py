from decimal import Decimal

import pytest

from catalog_sync.errors import InputError
from tests.corpus import corpus
from tests.files import Read

HEADER = "id;parent_id;product_number;active;stock;name;price_net;price_gross;tax_rate"
MUG = "m;;MUG;1;4;Mug;10;11.9;19"


@pytest.fixture
def read(tmp_path):
    def write_and_read(*lines, **others):
        for name, text in {"products": "\n".join(lines), **others}.items():
            (tmp_path / f"{name}.csv").write_text(text + "\n")
        return Read(tmp_path, "shopware")

    return write_and_read


def offers(read):
    """What both of Shopware's formats say of each variant."""
    return {
        variant.sku: (
            (product.name["en-GB"], product.status, product.brand and product.brand.key, variant.active),
            (variant.options, variant.stock, variant.tax.rate),
            {
                (round(step.amount.gross, 2), round(step.amount.net, 2))
                for price in variant.prices
                for step in (price, *price.tiers)
                if price.currency == "EUR"
            },
        )
        for product in read.products
        for variant in product.variants
    }


def test_real_export_gives_the_offers_that_the_api_gives():
    exported = Read(corpus("data/shopware/native-csv"), "shopware")
    assert (len(exported.products), exported.faults, exported.gaps) == (12, [], [])
    assert offers(exported) == offers(Read(corpus("data/shopware/demo-store"), "shopware"))


def test_real_product_file_alone_says_nothing_of_the_options_that_it_cannot_name():
    read = Read(corpus("data/shopware/native-csv/default-product-with-variants.csv"), "shopware")
    families = [product for product in read.products if len(product.variants) > 1]
    assert (len(read.products), sum(len(each.variants) for each in families)) == (12, 19)
    assert not any(product.states("options") for product in families)
    assert "options" in {loss.field for loss in read.losses}


def test_export_without_variants_is_not_taken_for_the_whole_catalog():
    read = Read(corpus("data/shopware/native-csv/default-product.csv"), "shopware")
    assert len(read.products) == 12
    assert "Include variants" in read.gaps[0]


def test_parent_whose_variants_were_left_out_does_not_become_a_product_of_its_own(read):
    found = read(HEADER, MUG, settings="id;product_id;option_id\ns;m;o")
    assert "its variants are not in the file" in found.faults[0]


def test_further_part_without_a_header_makes_the_read_incomplete(read):
    assert "products2.csv has no header row, and was not read." in read(HEADER, MUG, products2=MUG).gaps


def test_resaved_file_gives_the_same_product(read):
    resaved = read("Title", " ID ,Parent_ID,Product Number,ACTIVE,Stock,Name,Price_Net,Price_Gross,Tax_Rate",
                   "", 'm,,\'MUG,TRUE,4.0,Mug,"10,00","11,90 €",19 %')  # fmt: skip
    assert resaved.product == read(HEADER, MUG).product


def test_blank_cells_of_a_variant_are_its_parents(read):
    found = read(HEADER, "s;m;MUG-S;;2;;;;", MUG, "l;m;MUG-L;0;1;;20;23.8;")
    assert [(each.sku, each.active, each.prices[0].amount.gross) for each in found.product.variants] == [
        ("MUG-S", True, Decimal("11.9")),
        ("MUG-L", False, Decimal("23.8")),
    ]


def test_guard_against_formulas_is_taken_off_and_an_unknown_column_is_reported(read):
    found = read("product_number;stock;name;colour", "0042;'-2;'=Mug;red")
    assert (found.variant.sku, found.variant.stock[0].quantity, found.product.name) == (
        "0042",
        -2,
        {"en-GB": "=Mug"},
    )
    assert [(loss.kind, loss.field, loss.value) for loss in found.losses] == [("unread", "colour", "red")]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("s;c;CAP-S;;2;;1;1.249;", '"price_gross" is "1.249", which could mean thousands or decimals'),
        ("s;c;4.00638E+12;;2;;;;", "a spreadsheet has turned into a rounded number"),
        ("s;c;CAP-S;;2", "5 cells under 9 headers"),
    ],
)
def test_bad_row_fails_its_whole_family_and_no_other(read, row, fault):
    found = read(HEADER, "c;;CAP;1;4;Cap;10;11.9;19", row, MUG)
    assert (found.rejected[0].id, found.labels) == ("c", ["MUG"])
    assert found.faults[0].startswith("products.csv, row 3")
    assert fault in found.faults[0]


def test_bad_tier_stops_the_read_rather_than_change_what_buyers_pay(read):
    with pytest.raises(InputError, match=r'tiers\.csv, row 2: "price_gross" is "ask"'):
        read(HEADER, MUG, tiers="id;product_id;rule_id;price_gross;quantity_start\nt;m;r;ask;1")


def test_unread_column_counts_once_for_a_product_whichever_profile_has_it(tmp_path):
    (tmp_path / "c.csv").write_text("id;parent_id;name;visible;banner\nc;;Cups;1;big.jpg\n")
    (tmp_path / "p.csv").write_text(
        "id;parent_id;product_number;categories;colour\na;;MUG;c;red\nb;a;MUG.1;;blue\n"
    )
    assert [loss.field for loss in Read(tmp_path, "shopware").losses] == ["colour", "categories: banner"]


@pytest.mark.parametrize(
    ("net", "gross", "fault"),
    [
        ("1.234", "1468,46", "thousands or decimals"),
        ("1.234", "", "thousands or decimals"),
        ("8.403.361", "10", "far above"),
    ],
)
def test_net_price_that_a_spreadsheet_may_have_regrouped_is_not_guessed(tmp_path, net, gross, fault):
    (tmp_path / "a.csv").write_text(
        f"product_number;price_net;price_gross\nMUG;{net};{gross}\nCUP;1.234;1.47\n"
    )
    found = Read(tmp_path / "a.csv", "shopware")
    assert fault in found.faults[0]
    assert str(found.products[0].variants[0].prices[0].amount) == "1.47 gross / 1.234 net"
