"""The benchmarks' products: 5 variants with 2 prices each."""

from collections.abc import Iterator
from decimal import Decimal

from catalog_sync.canonical import (
    Amount,
    Category,
    Choice,
    Option,
    Price,
    Product,
    StockLevel,
    TaxClass,
    Variant,
)

EN = "en-GB"
SIZES = ("XS", "S", "M", "L", "XL")
_SIZE = Option(
    key="Size", name={EN: "Size"}, values=tuple(Choice(key=size, name={EN: size}) for size in SIZES)
)


def products(count: int, *, change_every: int = 0) -> Iterator[Product]:
    """In every `change_every`th product, one price is a cent higher."""
    return (product(n, is_changed=bool(change_every) and n % change_every == 0) for n in range(count))


def product(number: int, *, is_changed: bool = False) -> Product:
    def variant(size: str) -> Variant:
        cents = 1990 + number % 50 * 100
        amounts = {"EUR": cents + (is_changed and size == "M"), "USD": cents + 300}
        return Variant(
            id=f"{number}-{size}",
            sku=f"SHIRT-{number}-{size}",
            options={"Size": size},
            prices=tuple(
                Price(currency=currency, amount=Amount(gross=Decimal(value).scaleb(-2)))
                for currency, value in amounts.items()
            ),
            tax=TaxClass(rate=19),
            stock=(StockLevel(quantity=number % 30),),
        )

    shelf = f"Shelf {number % 20}"
    return Product(
        id=str(number),
        key=f"shirt-{number}",
        name={EN: f"Shirt {number}"},
        slug={EN: f"shirt-{number}"},
        description={EN: f"<p>Shirt {number} is cut from washed cotton, and has a pocket on the chest.</p>"},
        categories=(Category(key=shelf, name={EN: shelf}),),
        options=(_SIZE,),
        variants=tuple(map(variant, SIZES)),
    )
