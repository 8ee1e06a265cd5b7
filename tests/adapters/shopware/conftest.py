import pytest

from tests.shopware_admin import Admin


@pytest.fixture
def admin(shopware):
    with Admin(shopware.connections["new"]) as admin:
        yield admin


@pytest.fixture
def old(shops):
    """The merchant of the source in `shops`."""
    with Admin(shops.connections["old"]) as admin:
        yield admin


@pytest.fixture
def new(shops):
    """The merchant of the target in `shops`."""
    with Admin(shops.connections["new"]) as admin:
        yield admin
