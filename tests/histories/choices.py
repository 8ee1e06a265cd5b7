"""Which steps a history takes. The catalogs are tiny and the names few, so that changes often collide."""

import itertools
from contextlib import suppress

from tests.histories.catalog import Impossible, by_sku
from tests.histories.history import History
from tests.histories.shops import SHOPS

HANDLES = ("mug", "coat", "lamp", "book", "coat-2025")
COLOURS = ("red", "green", "navy blue", "white", "black", "pink")
# No two prices are half apart, so only zero meets the guard on prices.
PRICES = (10, 11, 12, 13, 14)
_SKU_LETTERS = {"source": "A", "supplier": "B", "shop": "M"}


def choose_setup(platform, random):
    source = random.choice(["csv", "csv", "csv", "jsonl", "jsonl", *SHOPS])
    seconds = [None, None, "supplier", "supplier", "warehouse", "prices"]
    second = random.choice(seconds + ["back", "back", "mirror", "mirror"] * (source in SHOPS))
    owns_stock = second == "mirror" or random.choice([True, True, True, False])
    policies = {"on_missing": random.choice(["archive", "archive", "archive", "delete", "delete", "keep"])}
    if second == "mirror":
        policies = {"on_missing": "delete"}
    elif random.randrange(6) == 5:
        policies["on_conflict"] = "target"
    return History(platform, source, second=second, owns_stock=owns_stock, **policies)


class Chooser:
    """Takes steps in a history. `random` is Hypothesis's in the quick mode, and a seeded one in the long."""

    def __init__(self, history):
        self.history, self.random, self._numbers = history, None, itertools.count(1)

    def attempt(self, *actions):
        """Take one of these actions, trying others if it does not apply. Repeat one to make it likelier."""
        for _ in range(4):
            with suppress(Impossible):
                return self.random.choice(actions)()
        return None

    def stock_up(self):
        for place in ("source", "source", "supplier"):
            self.attempt(lambda place=place: self.add_product(place))

    def edit_source(self):
        place = self.random.choice(
            ["source", "source", "supplier"] if "supplier" in self.history.places else ["source"]
        )
        edits = [
            *(self.set_price, self.set_stock, self.set_title, self.add_product, self.add_variant),
            *(self.toggle, self.delete, self.delete, self.restore, self.restore, self.remove_variant),
            *(self.set_sku, self.swap_skus, self.set_handle, self.swap_handles, self.reuse_handle),
            *(self.set_colour, self.change_case, self.swap_colours, self.move, self.move, self.split_off),
            *(self.spoil, self.remake, self.lose_count),
        ]
        self.attempt(*(lambda edit=edit: edit(place) for edit in edits))

    def edit_shop(self):
        edits = [self.sell, self.sell, self.sell, self.set_price, self.set_title, self.toggle]
        if "mirror" not in self.history.jobs:
            edits += [
                self.add_product,
                self.add_product,
                self.add_own_variant,
                self.delete,
                self.enter_by_hand,
            ]
            edits += [] if self.history.places["source"].states_tax else [self.set_tax, self.set_tax]
        self.attempt(*(lambda edit=edit: edit("shop") for edit in edits))

    def blunder(self):
        """Make one of the mistakes that the guards are for."""
        self.attempt(self.filter_rows, self.draft_all, self.give_away, self.give_away)

    def job(self):
        return self.random.choice([name for name in self.history.jobs if name != "mirror"])

    def moment(self):
        return self.random.choice([1, 1, 1, 2, 2, 3, 4, 6, 0]), self.random.choice([0, 0, 0, 1, 2, 4, 8])

    def add_product(self, place, handle=None, colours=None):
        colours = colours or self.random.choice(
            [COLOURS[:2], COLOURS[2:4], COLOURS[2:5], COLOURS[4:], COLOURS[:1], [None]]
        )
        variants = [self._variant(place, colour) for colour in colours]
        draft = {"on_sale": False} if self.random.randrange(8) == 7 else {}
        self.history.add_product(place, handle or self._free_handle(place), *variants, **draft)

    def enter_by_hand(self, place):
        """Give the source a product that the merchant has already entered in the shop."""
        handle, variants = (
            self._free_handle("source"),
            [self._variant("source", each) for each in COLOURS[:2]],
        )
        self.history.add_product(place, handle, *((*each[:3], each[3] + 10) for each in variants))
        if not self.history.places["source"].states_tax:
            self.history.set_tax(place, variants[0][0])
        self.history.add_product("source", handle, *variants)

    def add_variant(self, place):
        self.history.add_variant(place, self._sku(place), self._variant(place, self.random.choice(COLOURS)))

    def add_own_variant(self, place):
        self.history.add_variant(place, self._sku(place), self._variant(place, "gold"))

    def remove_variant(self, place):
        self.history.remove_variant(place, self._sku(place))

    def delete(self, place):
        self.history.delete_product(place, self._sku(place))

    def restore(self, place):
        product = self._one(self.history.deleted.get(place, []))
        self.history.restore_product(
            place, product.variants[0].sku, same_ids=self.random.choice([True, False])
        )

    def remake(self, place):
        """Delete a product and make it again, with or without a run in between."""
        self.history.delete_product(place, sku := self._sku(place))
        if self.random.choice([True, False]):
            self.history.sync("main" if place == "source" else place)
        self.history.restore_product(place, sku)

    def toggle(self, place):
        product = self._one(self.history.read(place))
        self.history.set_on_sale(place, product.variants[0].sku, not product.on_sale)

    def spoil(self, place):
        """Take a price away, and often the product off sale with it."""
        self.history.set_price(place, sku := self._sku(place), None)
        if self.random.choice([True, True, False]):
            self.history.set_on_sale(place, sku, False)

    def set_price(self, place):
        self.history.set_price(place, self._sku(place), self.random.choice(PRICES))

    def set_stock(self, place):
        self.history.set_stock(place, self._sku(place), self.random.randrange(60, 70))

    def lose_count(self, place):
        self.history.set_stock(place, self._sku(place), None)

    def sell(self, place):
        self.history.sell(place, self._sku(place))

    def set_tax(self, place):
        self.history.set_tax(place, self._sku(place))

    def set_title(self, place):
        self.history.set_title(place, self._sku(place), f"Title {next(self._numbers)}")

    def set_sku(self, place):
        self.history.set_sku(place, self._sku(place), self._new_sku(place))

    def swap_skus(self, place):
        self.history.swap_skus(place, self._sku(place), self._sku(place))

    def set_handle(self, place):
        self.history.set_handle(place, self._sku(place), self._free_handle(place))

    def swap_handles(self, place):
        self.history.swap_handles(place, self._sku(place), self._sku(place))

    def reuse_handle(self, place):
        product = self._one(self.history.read(place))
        self.history.set_handle(place, product.variants[0].sku, self._free_handle(place))
        same_colours = [variant.colour for variant in product.variants]
        self.add_product(place, product.handle, self.random.choice([same_colours, None]))

    def set_colour(self, place):
        self.history.set_colour(place, self._sku(place), self.random.choice(COLOURS))

    def change_case(self, place):
        variant = self._one([one for each in self.history.read(place) for one in each.variants if one.colour])
        self.history.set_colour(place, variant.sku, variant.colour.title())

    def swap_colours(self, place):
        product = self._one([each for each in self.history.read(place) if len(each.variants) > 1])
        self.history.swap_colours(place, product.variants[0].sku, product.variants[-1].sku)

    def move(self, place):
        self.history.move_variant(place, self._sku(place), self._sku(place))

    def split_off(self, place):
        self.history.split_off(place, self._sku(place), self._free_handle(place))

    def bring_rival(self):
        self.history.bring_rival(self._free_handle("supplier"), self._sku("source"))

    def count_the_warehouse(self):
        """Write the warehouse's file anew: the shop's SKUs, under handles and counts of its own."""
        for product in self.history.read("warehouse"):
            self.history.delete_product("warehouse", product.variants[0].sku)
        for product in self.history.read("shop")[:2]:
            if product.skus <= self.history.known_skus:
                rows = [
                    (each.sku, each.colour, 10, self.random.randrange(80, 90)) for each in product.variants
                ]
                self.history.add_product("warehouse", f"bin-{product.variants[0].sku.lower()}", *rows)

    def filter_rows(self):
        for product in self.history.read("source"):
            for variant in product.variants[1:]:
                self.history.remove_variant("source", variant.sku)

    def draft_all(self):
        for product in self.history.read("source"):
            if product.on_sale:
                self.history.set_on_sale("source", product.variants[0].sku, False)

    def give_away(self):
        if self.random.choice([False, False, True]):
            self.history.set_price("source", self._sku("source"), 0)
        else:
            self.history.add_variant("source", self._sku("source"), (self._new_sku("source"), "beige", 0, 5))

    def _variant(self, place, colour):
        """Each variant gets a count of its own, so that one which goes astray is seen."""
        sku = self._new_sku(place)
        variant = sku, colour, self.random.choice(PRICES), 20 + 3 * int(sku[1:])
        return (*variant, True) if self.random.randrange(4) == 3 else variant

    def _new_sku(self, place):
        return f"{_SKU_LETTERS[place]}{next(self._numbers)}"

    def _sku(self, place):
        return self._one(sorted(by_sku(self.history.read(place)).keys() & self.history.known_skus))

    def _free_handle(self, place):
        taken = {product.handle for product in self.history.read(place)}
        return self._one([handle for handle in HANDLES if handle not in taken][:2])

    def _one(self, options):
        if not options:
            raise Impossible
        return self.random.choice(options)
