"""These tests need a real Shopware with its default theme, since no sandbox has a storefront."""

import os
from urllib.parse import urlsplit

import pytest

from tests.conftest import live_connection
from tests.project import Project
from tests.storefront.images import serve_images
from tests.storefront.shop import Shop


@pytest.fixture(params=["live-shopware"])
def shop(tmp_path):
    connection = live_connection("shopware") or pytest.skip("CATALOG_SYNC_LIVE_SHOPWARE_URL is not set")
    shop = Shop(Project(tmp_path, connection))
    yield shop
    shop.clean_up()


@pytest.fixture
def images():
    """The URL of the tests' image server, or None if the shop is not known to fetch from this machine."""
    if urlsplit(os.environ.get("CATALOG_SYNC_LIVE_IMAGES", "")).hostname in ("127.0.0.1", "localhost"):
        with serve_images() as url:
            yield url
    else:
        yield None


@pytest.fixture
def required_images(images):
    return images or pytest.skip("CATALOG_SYNC_LIVE_IMAGES does not name a server on loopback")
