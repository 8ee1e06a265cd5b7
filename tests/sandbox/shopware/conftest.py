import pytest

from catalog_sync.sandbox.shopware import access
from tests.sandbox.shopware.admin import open_admin


class Clock:
    def __init__(self):
        self.now = 0

    def monotonic(self):
        return self.now

    def advance(self, seconds):
        self.now += seconds


@pytest.fixture
def clock(monkeypatch):
    """The time by which tokens expire. It stands still unless advanced; ask for it before `admin`."""
    clock = Clock()
    monkeypatch.setattr(access, "time", clock)
    return clock


@pytest.fixture
def admin():
    with open_admin() as admin:
        yield admin
