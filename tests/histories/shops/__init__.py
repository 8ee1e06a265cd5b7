"""A merchant's own way into each platform's API. None of it is shared with the adapters.

Each driver has `read`, `create`, `delete`, `change`, `add_variant`, `remove_variant` and `change_variant`.
"""

from tests.histories.shops.commercetools import Commercetools
from tests.histories.shops.shopify import Shopify
from tests.histories.shops.shopware import Shopware

SHOPS = {"commercetools": Commercetools, "shopify": Shopify, "shopware": Shopware}
