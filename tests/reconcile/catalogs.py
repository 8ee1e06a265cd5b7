"""Generated catalogs, with all that the platforms disagree about."""

from datetime import UTC, datetime
from decimal import Decimal
from itertools import islice, product

from hypothesis import strategies as st

from catalog_sync.canonical import (
    Amount,
    BooleanAttribute,
    Brand,
    Choice,
    Media,
    NumberAttribute,
    Option,
    Price,
    Product,
    Seo,
    StockLevel,
    TaxClass,
    TextAttribute,
    Tier,
    Variant,
)
from tests.builders import DE, EN, category

GROUPS, CHANNELS = ("Standard customer group", "Trade"), ("Storefront", "Outlet")
COUNTRIES = ("DE", "US", "CH", "FR")
PAST, SOON, LATER = (datetime(year, 1, 1, tzinfo=UTC) for year in (2020, 2090, 2095))
WINDOWS = ((None, None), (None, None), (PAST, SOON), (SOON, LATER))
AXES = {"Size": ("S", "M"), "Colour": ("Red", "Blue"), "Cut": ("Slim", "Wide"), "Cloth": ("Wool", "Silk")}

words = st.sampled_from(
    ["Mug", "Grüner Tee", "3<5 cm", 'The "Best"', "A & B", "Café, crème", "Long " * 60 + "end"]
)
texts = st.fixed_dictionaries({EN: words}, optional={DE: words})
amounts = st.integers(100, 99_999).map(lambda cents: Amount(gross=Decimal(cents).scaleb(-2)))


def optional(values):
    return st.one_of(st.none(), st.sampled_from(values))


@st.composite
def prices(draw):
    scopes = st.tuples(
        st.sampled_from(["EUR", "EUR", "USD", "CHF"]),
        optional(COUNTRIES),
        optional(GROUPS),
        optional(CHANNELS),
        st.sampled_from(WINDOWS),
    )
    public = ("EUR", None, None, None, (None, None))
    return tuple(
        Price(
            currency=currency,
            amount=draw(amounts),
            compare_at=draw(st.none() | amounts),
            tiers=tuple(
                Tier(min_quantity=quantity, amount=draw(amounts))
                for quantity in sorted(draw(st.sets(st.sampled_from([5, 20]))))
            ),
            country=country,
            customer_group=group,
            channel=channel,
            valid_from=window[0],
            valid_until=window[1],
        )
        for currency, country, group, channel, window in dict.fromkeys(
            [public, *draw(st.lists(scopes, max_size=6))]
        )
    )


@st.composite
def products(draw, number):
    axes = list(AXES)[: draw(st.integers(0, 4))]
    combinations = list(islice(product(*(AXES[axis] for axis in axes)), draw(st.integers(2, 4))))
    tax = TaxClass(rate=draw(st.sampled_from([7, 19])))
    variants = tuple(
        Variant(
            id=f"{number}-{rank}",
            sku=f"P{number}-{rank}",
            barcode=draw(optional([f"40063813339{number}{rank}"])),
            options=dict(zip(axes, values, strict=True)),
            weight_grams=draw(optional([Decimal(250), Decimal("0.5")])),
            prices=draw(prices()),
            tax=tax,
            stock=(StockLevel(quantity=draw(st.integers(0, 50))),),
        )
        for rank, values in enumerate(combinations)
    )
    attributes = [
        TextAttribute(key="care", type="text", value=draw(words)),
        NumberAttribute(key="volume", type="number", value=Decimal("0.35")),
        BooleanAttribute(key="vegan", type="boolean", value=True),
    ]
    return Product(
        id=str(number),
        key=f"product-{number}",
        status=draw(st.sampled_from(["active", "active", "draft", "archived"])),
        name=draw(texts),
        slug={EN: f"product-{number}"},
        description={EN: draw(st.sampled_from(["<p>Plain</p>", "<p>Tea &amp; <b>cake</b><br>daily</p>"]))},
        seo=Seo(title=draw(texts), description=draw(texts)),
        brand=draw(optional([Brand(key="acme", name={EN: "Acme"})])),
        tags=tuple(draw(st.lists(st.sampled_from(["new", "sale", "a, b"]), unique=True))),
        categories=tuple(
            draw(st.lists(st.sampled_from([category("Home"), category("Home", "Cups")]), unique_by=id))
        ),
        attributes=tuple(attribute for attribute in attributes if draw(st.booleans())),
        media=tuple(
            Media(url=f"https://files.example.com/{number}-{n}.png") for n in range(draw(st.integers(0, 2)))
        ),
        options=tuple(
            Option(key=axis, name={EN: axis}, values=tuple(Choice(key=v, name={EN: v}) for v in AXES[axis]))
            for axis in axes
        ),
        variants=variants,
    )


catalogs = st.tuples(*(products(number) for number in range(4)))
