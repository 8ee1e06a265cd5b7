"""Requests and answers keep to the published schemas. The `commercetools` fixture checks requests only."""

from catalog_sync.canonical import Media
from tests.adapters.commercetools.support import attribute, bodies, both_models, stock
from tests.builders import EN, category, price, shirt, simple, variant
from tests.sandbox.commercetools.contract import check_exchange


@both_models
def test_the_life_of_a_product_keeps_to_the_published_schemas(shop, wire, model):
    def version(number, *sizes):
        prices = (price(f"{number}.125", was="9.00"), price("1.00", channel="outlet", customer_group="trade"))
        return shirt(
            *(
                variant(f"{size}-{number}", id=size, size=size, prices=prices, stock=stock(number))
                for size in sizes
            ),
            name={EN: f"Shirt {number}"},
            categories=(category("Men", f"Line {number}"),),
            attributes=(attribute(f"note-{number}", "text", "Wool"),),
            media=(
                Media(url=f"https://img.example/{number}.jpg"),
                Media(url=f"https://img.example/{number}.pdf", kind="document"),
            ),
        )

    shop.sync(version(1, "S", "M"), simple("MUG"))
    shop.sync(version(2, "L", "M"), on_missing="delete", force=True)

    exchanges = list(bodies(wire))
    for exchange in exchanges:
        check_exchange(*exchange)
    written = {path.split("/")[2] for method, path, *_ in exchanges if method != "GET"}
    assert len(written) == (9 if model == "modular" else 7)
    assert "DELETE" in {method for method, *_ in exchanges}
