"""What a buyer can do in a Shopware: open its pages and call its Store API. No adapter is involved."""

import json
import re
import secrets
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

import httpx

from tests.storefront.images import name_in
from tests.storefront.markup import parse


class Card(NamedTuple):
    """A product in a listing."""

    name: str
    url: str
    prices: set
    image_url: str | None


class Page:
    """A page of Shopware's default theme."""

    def __init__(self, response):
        self.status, self.url = response.status_code, unquote(str(response.url.copy_with(query=None)))
        self.html = parse(response.text)

    @cached_property
    def product_id(self):
        """The variant that a product page shows. Any other page has none."""
        found = self.html.first(itemprop="productID")
        return found and found["content"]

    @property
    def canonical(self):
        found = self.html.first(rel="canonical")
        return found and unquote(found["href"])

    @property
    def name(self):
        return self._text("product-detail-name")

    @property
    def number(self):
        return self._text("product-detail-ordernumber")

    @property
    def description(self):
        return self._text("product-detail-description-text")

    @property
    def price(self):
        """The price of one piece, as printed."""
        tiers = self.html.first("product-block-prices-body")
        return _amount(tiers.text if tiers else self._text("product-detail-price"))

    @property
    def list_price(self):
        return _amount(self._text("list-price-price"))

    @property
    def image_urls(self):
        return [image["src"] for image in self.html.all("gallery-slider-image", itemprop="image")]

    @property
    def choices(self):
        """The group of each option value that the variant selector offers, by the value's id."""
        inputs = self.html.all("product-detail-configurator-option-input")
        return {each["value"]: each["name"] for each in inputs}

    @property
    def has_buy_button(self):
        form = self.html.first("buy-widget", id="productDetailPageBuyProductForm")
        return bool(form and form.first("btn-buy"))

    @property
    def cards(self):
        return [_card(box) for box in self.html.all("product-box")]

    def _text(self, css_class):
        found = self.html.first(css_class)
        return found.text if found else ""


def _card(box):
    link, image = box.first("product-name"), box.first("product-image")
    printed = (box.first(css_class) for css_class in ("product-cheapest-price", "product-price"))
    prices = {_amount(each.text) for each in printed if each} - {None}
    return Card(link.text, unquote(link["href"]), prices, image and image["src"])


def _amount(text):
    found = re.search(r"\d[\d,]*\.\d\d", text)
    return found and Decimal(found[0].replace(",", ""))


class Buyer:
    """One visitor, with a session in the storefront and a cart in the Store API."""

    def __init__(self, url, access_key):
        self.url = url
        self._browser = httpx.Client(base_url=url, follow_redirects=True, trust_env=False, timeout=120)
        self._api = httpx.Client(
            base_url=f"{url}/store-api", headers={"sw-access-key": access_key}, trust_env=False, timeout=120
        )
        self.call("GET", "/context")
        self._image_names = {}
        # Shopware's page cache keeps a 404 for hours, even if the product goes on sale. A query of the
        # buyer's own keeps one test's pages from the next, and leaves the cache at work within a test.
        self._query = {"visit": secrets.token_hex(4)}

    def close(self):
        self._browser.close()
        self._api.close()

    def call(self, method, path, body=None):
        response = self._api.request(method, path, json=body)
        assert response.is_success, f"{method} {path}: {response.text}"
        if token := response.headers.get_list("sw-context-token"):
            self._api.headers["sw-context-token"] = token[0]
        return response.json(parse_float=Decimal) if response.content else None

    @cached_property
    def currencies(self):
        return {row["isoCode"]: row["id"] for row in self.call("POST", "/currency", {})}

    @cached_property
    def countries(self):
        return {row["iso"]: row["id"] for row in self.call("POST", "/country", {})["elements"]}

    def switch_to(self, currency, country=None):
        """Pick a currency, and a country for the cart. Pages stay with the storefront's own country."""
        chosen = {"currencyId": self.currencies[currency]}
        assert self._browser.post("/checkout/configure", data=chosen).is_success
        self.call("PATCH", "/context", chosen | ({"countryId": self.countries[country]} if country else {}))

    def open(self, url):
        return Page(self._browser.get(httpx.URL(url).copy_merge_params(self._query)))

    def choose(self, page, option_ids):
        """Pick these values in a page's variant selector, and return the URL that it leads to."""
        selector = page.html.first(**{"data-variant-switch": "true"})
        url = json.loads(selector["data-variant-switch-options"])["url"]
        options = {page.choices[option_id]: option_id for option_id in option_ids}
        return self._browser.get(url, params=self._query | {"options": json.dumps(options)}).json()["url"]

    def image_name(self, url):
        """Download an image, and return the name that it holds."""
        assert url.startswith(self.url), f"The page shows an image from another server: {url}"
        if url not in self._image_names:
            self._image_names[url] = name_in(self._browser.get(url).content)
        return self._image_names[url]

    def gallery(self, page):
        return [self.image_name(url) for url in page.image_urls]

    def products(self, field, *values):
        """Return the products and variants on sale that have one of these values."""
        criteria = {
            "filter": [_any_of(field, values)],
            "associations": {"options": {}},
            "includes": {
                "product": ["id", "parentId", "productNumber", "options"],
                "property_group_option": ["id", "name"],
            },
            "limit": 100,
        }
        rows, page = [], 0
        while len(rows) == page * criteria["limit"]:
            page += 1
            rows += self.call("POST", "/product", criteria | {"page": page, "sort": [{"field": "id"}]})[
                "elements"
            ]
        return rows

    def search(self, words, among):
        """Return those of the given product ids that a search for these words finds."""
        return self._listed("/search", among, search=words)

    def browse(self, category_id, among):
        """Return those of the given product ids that a category lists."""
        return self._listed(f"/product-listing/{category_id}", among)

    def _listed(self, path, among, **body):
        body |= {"filter": [_any_of("id", among)], "includes": {"product": ["id"]}}
        return [row["id"] for row in self.call("POST", path, body)["elements"]]

    def menu(self):
        """Return the id of each category in the main navigation, by the names that lead to it."""

        def below(categories, path):
            for category in categories:
                names = (*path, category["translated"]["name"])
                yield names, category["id"]
                yield from below(category["children"], names)

        return dict(below(self.call("POST", "/navigation/main-navigation/main-navigation", {"depth": 9}), ()))

    def fill_cart(self, *product_ids, quantity=1):
        """Start a new cart with these products, and return the lines that it took, by product id."""
        self.call("DELETE", "/checkout/cart")
        items = [
            {"id": each, "referencedId": each, "type": "product", "quantity": quantity}
            for each in product_ids
        ]
        cart = self.call("POST", "/checkout/cart/line-item", {"items": items})
        return {line["referencedId"]: line for line in cart["lineItems"]}

    def pays(self, product_id, quantity=1):
        """Return the price of one piece in a cart, or None if the cart does not take the product."""
        line = self.fill_cart(product_id, quantity=quantity).get(product_id)
        return line and line["price"]["unitPrice"]


def _any_of(field, values):
    return {"type": "equalsAny", "field": field, "value": list(values)}
