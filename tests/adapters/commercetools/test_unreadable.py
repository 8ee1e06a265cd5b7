"""A product of the target that cannot be read stops only itself."""

from contextlib import closing

import httpx
import pytest

from catalog_sync.adapters import Refused, Update, Written
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.config.file import load_config
from catalog_sync.errors import Refusal
from tests.builders import EN, own, simple


@pytest.mark.parametrize("damage", [{"name": None}, {"name": {"no locale": "Mug"}}])
def test_it_is_named_when_it_is_looked_up_and_refused_when_it_is_written(shop, merchant, wire, damage):
    def damaged(send):
        body = send().json()
        for product in (each for each in body["results"] if each["key"] == own("mug")):
            product["masterData"]["current"] |= damage
        return httpx.Response(200, json=body)

    shop.sync(simple("MUG"), simple("CUP"))
    held = [shop.held(sku) for sku in ("MUG", "CUP")]
    for _ in range(20):
        wire.once(lambda request: request.method == "GET" and request.url.path.endswith("/products"), damaged)

    with closing(open_target(load_config(shop.config).connection("new"), Traffic())) as target:
        with pytest.raises(Refusal, match=f'{own("mug")}".* cannot be read: .*name'):
            target.fetch([held[0].id])
        with pytest.raises(Refusal, match="cannot be read"):
            target.find(skus=[own("MUG")], keys=[], slugs=[])
        outcomes = target.write([Update(each.but(name={EN: "New"}), each) for each in held])

    assert list(map(type, outcomes)) == [Refused, Written]
    assert merchant.product("cup")["masterData"]["current"]["name"] == {EN: "New"}
