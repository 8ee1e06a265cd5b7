"""Shops and projects. A test that takes `any_project` or `shopware` also runs on a real shop, if named."""

import gc
import os

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

from catalog_sync.collector import collecting_seldom
from catalog_sync.sandbox import Settings, serve
from tests.chain import PLATFORMS, chain
from tests.commercetools_admin import Merchant
from tests.project import Project
from tests.wire import Wire

settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")
# Hypothesis also draws from the constants of whichever modules are loaded, so the order of tests would
# change the examples.
assert callable(providers._get_local_constants)
providers._get_local_constants = Constants

TARGETS = (
    "commercetools",
    "commercetools-modular",
    "shopify",
    "shopware",
)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the large cases")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("slow"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(scope="session", autouse=True)
def _quick_collector():
    # Otherwise each full collection searches all that was imported and collected.
    gc.freeze()
    with collecting_seldom():
        yield


def live_connection(platform):
    """CATALOG_SYNC_LIVE_SHOPWARE_URL gives the key `url`, and so on."""
    prefix = f"CATALOG_SYNC_LIVE_{platform.upper()}_"
    table = {
        name.removeprefix(prefix).lower(): value
        for name, value in os.environ.items()
        if name.startswith(prefix)
    }
    return table and {"platform": platform, **table}


def shops_of(*platforms):
    return [*platforms, *(f"live-{platform}" for platform in platforms if live_connection(platform))]


def project_on(shop, folder):
    """`shop` is a platform, with "live-" before it or a sandbox's version after it."""
    if shop.startswith("live-"):
        project = Project(folder, live_connection(shop.removeprefix("live-")))
        yield project
        project.clean_up()
    else:
        platform, _, version = shop.partition("-")
        with serve(platform, Settings(version=version or None)) as sandbox:
            yield Project(folder, sandbox.connection)


@pytest.fixture(params=shops_of(*TARGETS))
def any_project(request, tmp_path):
    yield from project_on(request.param, tmp_path)


@pytest.fixture(params=shops_of("shopware"))
def shopware(request, tmp_path):
    yield from project_on(request.param, tmp_path)


@pytest.fixture
def shopify(tmp_path):
    """A project whose target is an empty Shopify sandbox."""
    yield from project_on("shopify", tmp_path)


@pytest.fixture
def commercetools(tmp_path):
    """A project whose target is an empty commercetools sandbox."""
    yield from project_on("commercetools", tmp_path)


@pytest.fixture
def merchant(commercetools):
    with Merchant(commercetools.connections["new"]) as merchant:
        yield merchant


@pytest.fixture
def project(tmp_path):
    """A project whose target is an empty Shopware sandbox."""
    yield from project_on("shopware", tmp_path)


@pytest.fixture
def shops(tmp_path):
    """Shopware to Shopware."""
    with chain(tmp_path, "shopware", "shopware") as chained:
        yield chained


@pytest.fixture(params=PLATFORMS)
def from_any(request, tmp_path):
    """From a live source on each platform, to Shopware."""
    with chain(tmp_path, request.param, "shopware") as chained:
        yield chained


@pytest.fixture
def wire(monkeypatch):
    return Wire(monkeypatch)


@pytest.fixture(autouse=True)
def _no_prefect_api(monkeypatch):
    # The developer's own Prefect server is no business of the tests.
    monkeypatch.setenv("PREFECT_API_URL", "")
