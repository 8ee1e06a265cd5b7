"""The steps in which people change a source or the shop. A product is named by one of its SKUs."""

from dataclasses import replace
from functools import wraps

from tests.histories.catalog import Impossible, Product, Variant, by_sku


def step(method):
    """Record each call, so that the history can be printed and replayed."""

    @wraps(method)
    def record(self, *args, **options):
        self.steps.append((method.__name__, args, options))
        self.world.wait()
        try:
            method(self, *args, **options)
        except Impossible:
            self.steps.pop()
            raise

    return record


def need(condition):
    if not condition:
        raise Impossible


class Edits:
    """`place` is "source", "supplier" (a second source), "warehouse" (a stock file) or "shop"."""

    @step
    def add_product(self, place, handle, *variants, on_sale=True):
        """Each variant is (SKU, colour, price, stock), and then True if it sells on at zero."""
        self._create(
            place, Product(handle, f"The {handle}", tuple(Variant(*each) for each in variants), on_sale)
        )

    @step
    def delete_product(self, place, sku):
        product, _ = self._find(place, sku)
        self.places[place].delete(product)
        self._changed(place, product, "deleted")
        self.deleted.setdefault(place, []).append(product)

    @step
    def restore_product(self, place, sku, *, same_ids=False):
        """Make a deleted product again. Only a file can give it the ids that it had."""
        product = next((each for each in self.deleted.get(place, [])[::-1] if sku in each.skus), None)
        need(product and product.id not in {each.id for each in self.read(place)})
        if same_ids and hasattr(self.places[place], "restore"):
            self._need_free(place, product.handle, product.skus)
            self.places[place].restore(product)
            self._changed(place, product, "restored")
        else:
            self._create(
                place, replace(product, variants=tuple(replace(each, id="") for each in product.variants))
            )

    @step
    def set_on_sale(self, place, sku, on_sale):
        product, _ = self._find(place, sku)
        need(product.on_sale != on_sale)
        self._change(place, sku, on_sale=on_sale)

    @step
    def set_title(self, place, sku, title):
        self._change(place, sku, title=title)

    @step
    def set_tax(self, place, sku):
        """Give a product the reduced rate."""
        self._change(place, sku, tax=self.places[place].reduced_tax)

    @step
    def set_handle(self, place, sku, handle):
        need(self._find(place, sku)[0].handle)
        self._need_free(place, handle, ())
        self._change(place, sku, handle=handle)

    @step
    def swap_handles(self, place, sku, other):
        one, two = self._find(place, sku)[0], self._find(place, other)[0]
        need(one != two and one.handle and two.handle)
        for each, handle in ((sku, "spare"), (other, one.handle), (sku, two.handle)):
            self._change(place, each, handle=handle)

    @step
    def set_price(self, place, sku, price):
        need(price is not None or self.places[place].can_lack_a_price)
        self._change_variant(place, sku, price=price)

    @step
    def set_stock(self, place, sku, stock):
        need(self.places[place].can_lack_a_count or None not in (stock, self._find(place, sku)[1].stock))
        self._change_variant(place, sku, stock=stock)

    @step
    def sell(self, place, sku):
        product, variant = self._find(place, sku)
        need(product.on_sale and variant.stock)
        self._change_variant(place, sku, stock=variant.stock - 1)

    @step
    def set_sku(self, place, sku, new):
        self._need_free(place, None, {new})
        self._change_variant(place, sku, sku=new)
        self.known_skus.add(new)

    @step
    def swap_skus(self, place, sku, other):
        need(self._find(place, sku) != self._find(place, other))
        for old, new in ((sku, "SPARE"), (other, sku), ("SPARE", other)):
            self._change_variant(place, old, sku=new)

    @step
    def set_colour(self, place, sku, colour):
        product, variant = self._find(place, sku)
        # Giving options to a product that has none is a new product in a live source.
        need(variant.colour != colour and (variant.colour or hasattr(self.places[place], "restore")))
        need(colour.lower() not in {each.colour.lower() for each in product.variants if each != variant})
        self._change_variant(place, sku, colour=colour)

    @step
    def swap_colours(self, place, sku, other):
        (product, one), (same, two) = self._find(place, sku), self._find(place, other)
        need(product == same and one != two)
        for each, colour in ((sku, "spare"), (other, one.colour), (sku, two.colour)):
            self._change_variant(place, each, colour=colour)

    @step
    def add_variant(self, place, sibling, variant):
        product, _ = self._find(place, sibling)
        variant = Variant(*variant)
        self._need_free(place, None, {variant.sku})
        self._need_room(product, variant)
        self.places[place].add_variant(product, replace(variant, tax=product.variants[0].tax))
        self._changed(place, product, "variants")
        self.known_skus.add(variant.sku)
        if place == "shop":
            self.model.edits.add((self._find(place, variant.sku)[1].id, "added"))

    @step
    def remove_variant(self, place, sku):
        product, variant = self._find(place, sku)
        need(len(product.variants) > 1)
        self.places[place].remove_variant(product, variant)
        self._changed(place, product, "variants")

    @step
    def move_variant(self, place, sku, sibling):
        """Move a variant to the product of another. A product that loses its last variant is deleted."""
        (old, variant), (new, _) = self._find(place, sku), self._find(place, sibling)
        need(old != new and variant.colour)
        self._need_room(new, variant)
        if len(old.variants) > 1:
            self.places[place].remove_variant(old, variant)
        else:
            self.places[place].delete(old)
        self.places[place].add_variant(new, variant)
        self._changed(place, old, "variants")

    @step
    def split_off(self, place, sku, handle):
        """Make a variant a product of its own."""
        product, variant = self._find(place, sku)
        need(len(product.variants) > 1)
        self._need_free(place, handle, ())
        self.places[place].remove_variant(product, variant)
        self._changed(place, product, "variants")
        self._create(place, Product(handle, f"The {handle}", (replace(variant, id=""),)))

    def read(self, place):
        need(place in self.places)
        if place not in self.seen:
            self.seen[place] = self.places[place].read()
        return self.seen[place]

    def _find(self, place, sku):
        found = by_sku(self.read(place)).get(sku)
        need(found)
        return found

    def _need_free(self, place, handle, skus):
        products = self.read(place)
        need(handle is None or handle not in {each.handle for each in products})
        need(not by_sku(products).keys() & skus)

    def _need_room(self, product, variant):
        need(
            not product.is_simple
            and variant.colour.lower() not in {each.colour.lower() for each in product.variants}
        )

    def _create(self, place, product):
        self._need_free(place, product.handle, product.skus)
        extras = {"with_extras": True} if "mirror" in self.jobs else {}
        self.places[place].create(product, **extras)
        self.seen.pop(place)
        self._changed(place, self._find(place, product.variants[0].sku)[0], "created")
        self.known_skus |= product.skus

    def _change(self, place, sku, **values):
        product, _ = self._find(place, sku)
        self.places[place].change(product, **values)
        self._changed(place, product, *values)

    def _change_variant(self, place, which, /, **values):
        product, variant = self._find(place, which)
        self.places[place].change_variant(product, variant, **values)
        self._changed(place, product, *values)
        # commercetools keeps no trace of a deleted inventory entry.
        if values == {"stock": None} and self.places[place].connection["platform"] == "commercetools":
            self.model.unnoticed.add(product.id)

    def _changed(self, place, product, field):
        self.seen.pop(place, None)
        self.edited_since_the_run.add((place, product.id))
        if place == "shop":
            self.model.edits.add((product.id, field))
            if field in ("deleted", "variants"):
                for links in self.model.links.values():
                    self.model.unnoticed |= {
                        id_ for id_, (home, _) in links.products.items() if home == product.id
                    }
