import pytest

from tests.shopware_admin import Admin


@pytest.fixture
def admin(shopware):
    with Admin(shopware.connections["new"]) as admin:
        yield admin
