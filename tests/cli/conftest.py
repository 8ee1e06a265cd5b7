import pytest
from typer.testing import CliRunner

from catalog_sync.cli import app


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in the project's folder. An exception that escapes it fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments, answer=None: CliRunner().invoke(app, arguments, answer, catch_exceptions=False)
