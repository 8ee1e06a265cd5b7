"""Prefect runs in processes of its own, against one server for all of these tests."""

import json
import os
import socket
import subprocess
import sys
import time

import httpx
import pytest

from tests.builders import shirt, simple

QUIET = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return inherited | QUIET | {"PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")), "NO_PROXY": "*"}


@pytest.fixture(scope="module")
def api(environment):
    port = free_port()
    options = ["--host", "127.0.0.1", "--port", str(port), "--no-ui"]
    command = [sys.executable, "-m", "prefect", "server", "start", *options]
    with (
        subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as server,
        httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60) as client,
    ):
        try:
            wait_for(client, server)
            yield client
        finally:
            server.terminate()


def wait_for(client, server):
    for _ in range(1200):
        assert server.poll() is None, "Prefect's server stopped"
        try:
            client.get("/health").raise_for_status()
        except httpx.HTTPError:
            time.sleep(0.25)
        else:
            return
    pytest.fail("Prefect's server did not start")


def sync(project, environment, *flags):
    command = [sys.executable, "-m", "catalog_sync", "sync", "move", "--json", *flags]
    done = subprocess.run(command, cwd=project.folder, env=environment, capture_output=True, text=True)
    assert "Traceback" not in done.stderr, done.stderr
    return done.returncode, json.loads(done.stdout)


def last_flow_run(api):
    return api.post("/flow_runs/filter", json={"sort": "START_TIME_DESC", "limit": 1}).json()[0]


def task_runs(api, flow_run, expected):
    """The server records them from events, a moment after they ran."""
    for _ in range(240):
        found = api.post("/task_runs/filter", json={"flow_runs": {"id": {"any_": [flow_run["id"]]}}}).json()
        if len(found) >= expected:
            break
        time.sleep(0.25)
    return found


def test_with_an_api_configured_a_sync_is_a_flow_run_that_holds_no_secret(project, environment, api):
    project.put(shirt("S", "M"), simple("MUG", "4.50"))

    status, summary = sync(project, environment | {"PREFECT_API_URL": str(api.base_url)})

    assert (status, summary["products"]["created"]) == (0, 2)
    assert project.prices("MUG") == {"EUR": "4.50"}
    project.assert_settled()
    flow_run = last_flow_run(api)
    assert (flow_run["state_type"], flow_run["parameters"]["job"]) == ("COMPLETED", "move")
    tasks = task_runs(api, flow_run, expected=7)
    stages = ["extract", "find_removals", "guard", "load 1", "reconcile 1", "transform 1", "verify 1"]
    assert sorted(task["name"] for task in tasks) == stages
    stored = json.dumps([flow_run, tasks, api.post("/logs/filter", json={}).json()])
    assert project.connections["new"]["client_secret"] not in stored


def test_a_failed_product_fails_the_flow_run_after_the_others_are_written(project, environment, api):
    project.put(simple("MUG"), simple("BAD", "-1"))

    status, summary = sync(project, environment | {"PREFECT_API_URL": str(api.base_url)})

    assert (status, summary["products"]["created"], summary["products"]["failed"]) == (1, 1, 1)
    assert last_flow_run(api)["state_type"] == "FAILED"


def test_the_embedded_server_needs_no_set_up(project, environment):
    project.put(simple("MUG"))
    status, summary = sync(project, environment, "--prefect")
    assert (status, summary["products"]["created"]) == (0, 1)


def test_an_api_that_cannot_be_reached_gets_a_message_and_no_write(project, environment):
    project.put(simple("MUG"))
    absent = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api", "PREFECT_CLIENT_MAX_RETRIES": "0"}

    status, summary = sync(project, environment | absent)

    assert status == 1
    assert "--no-prefect" in summary["error"]
    assert project.products() == []
