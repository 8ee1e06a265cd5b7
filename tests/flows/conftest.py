"""Prefect runs in processes of its own, against one server for all of these tests."""

import os
import subprocess
import sys

import httpx
import pytest

from catalog_sync.cli.prefect_run import QUIET
from tests.flows.processes import eventually, free_port


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return inherited | QUIET | {"PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")), "NO_PROXY": "*"}


@pytest.fixture(scope="package")
def api(environment):
    def is_up():
        assert server.poll() is None, "Prefect's server stopped"
        try:
            return client.get("/health").is_success
        except httpx.HTTPError:
            return False

    port = free_port()
    options = ["--host", "127.0.0.1", "--port", str(port), "--no-ui"]
    command = [sys.executable, "-m", "prefect", "server", "start", *options]
    with (
        subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as server,
        httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60) as client,
    ):
        try:
            eventually(is_up)
            yield client
        finally:
            server.terminate()


@pytest.fixture
def with_api(environment, api):
    return environment | {"PREFECT_API_URL": str(api.base_url)}
