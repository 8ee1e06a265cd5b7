"""A buyer's visit to each product of a source, and the complaints that come of it."""

from typing import NamedTuple
from urllib.parse import quote

from tests.catalogs.exports import chosen
from tests.storefront.markup import parse
from tests.storefront.offers import HOME


class Complaint(NamedTuple):
    product: str
    topic: str
    detail: str


class Visit:
    """`buyer_in(currency, country)` gives a buyer who has made those choices, if the shop offers them."""

    def __init__(self, offer, buyer_in, menu, german_url):
        self.offer, self.buyer_in, self.menu, self.german_url = offer, buyer_in, menu, german_url
        self.buyer = buyer_in("EUR", HOME)
        self.complaints = []

    def run(self):
        if self.offer.on_sale:
            self._look_at_product()
        else:
            self._look_for_hidden_product()
        return self.complaints

    def _complain(self, topic, detail):
        self.complaints.append(Complaint(self.offer.label, topic, detail))

    def _expect(self, topic, what, found, wanted):
        if found != wanted:
            self._complain(topic, f"{what} is {found!r}, not {wanted!r}")

    def _look_for_hidden_product(self):
        self._expect("hidden", "the page's status", self.buyer.open(quote(self.offer.slug)).status, 404)
        if skus := [variant.sku for variant in self.offer.variants if variant.sku]:
            self._expect("hidden", "the Store API's answer", self.buyer.products("productNumber", *skus), [])

    def _look_at_product(self):
        page = self._open()
        shown = self.buyer.products("id", page.product_id) if page and page.product_id else []
        if not shown:
            self._complain("page", "there is no product page")
            return
        family = self.buyer.products("parentId", shown[0]["parentId"]) if shown[0]["parentId"] else shown
        self._expect("variants", "the number of variants", len(family), len(self.offer.variants))
        pairs = [(variant, row) for variant in self.offer.variants if (row := self._row_of(variant, family))]
        self._read_page(page, pairs)
        self._find([row["id"] for row in family] + [shown[0]["parentId"] or shown[0]["id"]], page.number)
        for variant, row in pairs:
            self._look_at_variant(page, variant, row)
        for scope in {scope for variant, _ in pairs for scope in variant.prices}:
            self._buy(scope, [(variant, row) for variant, row in pairs if scope in variant.prices])

    def _open(self):
        if self.offer.slug:
            return self.buyer.open(quote(self.offer.slug))
        rows = self.buyer.products("productNumber", self.offer.variants[0].sku)
        return rows and self.buyer.open(f"/detail/{rows[0]['id']}")

    def _row_of(self, variant, family):
        if variant.sku:
            rows = [row for row in family if row["productNumber"] == variant.sku]
        elif len(self.offer.variants) == 1:
            rows = family
        else:
            rows = [
                row for row in family if chosen(each["name"] for each in row["options"]) == variant.values
            ]
        self._expect("variants", f"the number of rows for {variant.sku or variant.values}", len(rows), 1)
        return rows[0] if rows else None

    def _read_page(self, page, pairs):
        offer = self.offer
        url = f"{self.buyer.url}/{offer.slug}" if offer.slug else page.url
        self._expect("url", "the page's URL", page.url, url)
        self._expect("url", "the canonical URL", page.canonical, url)
        # A source's own storefront opens on the first variant, or on the first that is in stock.
        openers = pairs[:1] + [pair for pair in pairs if pair[0].in_stock][:1]
        if page.product_id not in [row["id"] for _, row in openers]:
            self._complain("url", f"the page opens on {page.number}, which is not the first variant")
        self._expect("text", "the name", page.name, " ".join(offer.name.split()))
        if offer.description is not None:
            wanted = _visible(parse(offer.description).text)
            self._expect("text", "the description", _visible(page.description), wanted)
        if offer.german and self.german_url:
            slug, name = offer.german
            german = self.buyer.open(f"{self.german_url}/{quote(slug)}")
            self._expect("url", "the German canonical URL", german.canonical, f"{self.german_url}/{slug}")
            self._expect("url", "the German page's variant", german.product_id, page.product_id)
            self._expect("text", "the German name", german.name, " ".join(name.split()))

    def _find(self, ids, number):
        # Shopware 6.5 searches for only the eight best of the shop's keywords, and prefers those of several
        # words. So other products' SKUs, such as "Chain - White", can crowd out every word of a name.
        if not any(self.buyer.search(words, ids) for words in (self.offer.name, number)):
            self._complain("search", f"neither {self.offer.name!r} nor {number!r} finds it")
        for names in self.offer.categories:
            if names not in self.menu:
                self._complain("category", f"the menu has no {names}")
            elif not self.buyer.browse(self.menu[names], ids):
                self._complain("category", f"{names} does not list it")

    def _look_at_variant(self, start, variant, row):
        number, page = row["productNumber"], start
        if row["id"] != start.product_id:
            option_ids = {option["id"] for option in row["options"]}
            if not option_ids or not option_ids <= start.choices.keys():
                self._complain("variants", f"the selector does not offer {number}")
                return
            page = self.buyer.open(self.buyer.choose(start, option_ids))
        if page.product_id != row["id"]:
            self._complain("variants", f"choosing {number} opens {page.number or page.status}")
            return
        self._expect("gallery", f"the gallery of {number}", self.buyer.gallery(page), variant.gallery)
        self._expect("price", f"the list price of {number}", page.list_price, variant.list_price)
        if variant.in_stock is not None:
            self._expect("cart", f"whether {number} has a buy button", page.has_buy_button, variant.in_stock)
        for (currency, country), amount in variant.prices.items():
            if country == HOME and (buyer := self.buyer_in(currency, country)):
                printed = (page if buyer is self.buyer else buyer.open(quote(page.url, ":/"))).price
                self._expect("price", f"the page's {currency} price of {number}", printed, amount)

    def _buy(self, scope, pairs):
        if not (buyer := self.buyer_in(*scope)):
            return
        lines = buyer.fill_cart(*(row["id"] for _, row in pairs))
        for variant, row in pairs:
            number, line = row["productNumber"], lines.get(row["id"])
            if variant.in_stock is not None:
                self._expect("cart", f"whether the cart takes {number}", bool(line), variant.in_stock)
            if line:
                paid = line["price"]["unitPrice"]
                self._expect("price", f"the cart's price of {number} in {scope}", paid, variant.prices[scope])


def _visible(text):
    """Leave out spaces and control characters, since the shop rewrites both along with the markup."""
    return "".join(each for each in text if each.isprintable() and each != " ")
