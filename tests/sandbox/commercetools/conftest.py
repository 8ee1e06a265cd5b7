import pytest

from tests.sandbox.commercetools.client import Client


@pytest.fixture
def shop():
    return Client()


@pytest.fixture
def modular():
    return Client(version="modular")
