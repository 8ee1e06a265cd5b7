"""Products as a merchant thinks of them. Sources and shops are all read into these."""

from dataclasses import dataclass, field


class Impossible(Exception):
    """The step does not apply to things as they are. It has changed nothing, and is left out."""


@dataclass(frozen=True)
class Variant:
    sku: str
    colour: str | None
    """The only option. A product without options has one variant without a colour."""
    price: float | None
    stock: int | None
    """`None` if no count is kept."""
    backorder: bool | None = False
    """Whether it sells on at zero. `None` on a platform that cannot say."""
    tax: int | None = None
    id: str = ""


@dataclass(frozen=True)
class Product:
    handle: str | None
    title: str
    variants: tuple[Variant, ...]
    on_sale: bool = True
    id: str = ""
    revision: str = field(default="", compare=False, repr=False)
    """Changes with any write to the product. Shopware has none: its indexing moves `updatedAt` too."""

    @property
    def skus(self):
        return {variant.sku for variant in self.variants}

    @property
    def names(self):
        """What a report may call it."""
        return {self.handle, self.title, *self.skus} - {None}

    @property
    def is_simple(self):
        return self.variants[0].colour is None

    @property
    def lacks_a_price(self):
        return any(variant.price is None for variant in self.variants)

    def __str__(self):
        variants = "; ".join(
            f"{each.sku} {each.colour or '-'} at {each.price}, {each.stock} in stock"
            for each in self.variants
        )
        return f'{self.handle} "{self.title}", {"on" if self.on_sale else "off"} sale: {variants}'


def by_sku(products):
    """Map each SKU to its product and variant. Of two that share a SKU, the one on sale counts."""
    ranked = sorted(products, key=lambda product: product.on_sale)
    return {variant.sku: (product, variant) for product in ranked for variant in product.variants}


def on_sale(products):
    return by_sku(product for product in products if product.on_sale)
