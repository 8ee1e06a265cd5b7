import json

import pytest

from tests.builders import EN, own, shirt, simple
from tests.flows.processes import free_port, run
from tests.flows.records import last_flow_run, task_runs

pytestmark = pytest.mark.slow


def artifacts(api, flow_run):
    found = api.post(
        "/artifacts/filter", json={"artifacts": {"flow_run_id": {"any_": [flow_run["id"]]}}}
    ).json()
    return {artifact["key"]: artifact["data"] for artifact in found}


def test_with_an_api_configured_a_sync_is_a_flow_run_that_holds_no_secret(project, with_api, api):
    project.put(shirt("S", "M"), simple("MUG", "4.50"))

    status, summary = run(project, with_api, "sync", "move")

    assert (status, summary["products"]["created"]) == (0, 2)
    assert project.prices("MUG") == {"EUR": "4.50"}
    project.assert_settled()
    flow_run = last_flow_run(api)
    assert (flow_run["state_type"], flow_run["parameters"]["job"]) == ("COMPLETED", "move")
    tasks = task_runs(api, flow_run, expected=6)
    stages = ["extract", "find_removals", "guard", "load and verify 1", "reconcile 1", "transform 1"]
    assert sorted(task["name"] for task in tasks) == stages
    stored = json.dumps([flow_run, tasks, artifacts(api, flow_run), api.post("/logs/filter", json={}).json()])
    assert project.connections["new"]["client_secret"] not in stored


def test_a_failed_product_fails_the_flow_run_which_leaves_its_summary_and_losses(project, with_api, api):
    project.put(simple("MUG", name={EN: "<img src=x>![a](b)"}), simple("BAD", "-1"))

    status, summary = run(project, with_api, "sync", "move")

    assert (status, summary["products"]["created"], summary["products"]["failed"]) == (1, 1, 1)
    flow_run = last_flow_run(api)
    left = artifacts(api, flow_run)
    assert (flow_run["state_type"], own("bad") in left["move-summary"]) == ("FAILED", True)
    assert r"\<img src=x\>\!\[a\]\(b\)" in left["move-losses"]


def test_a_migration_and_a_backfill_are_flows_too(project, with_api, api):
    project.put(simple("MUG"), simple("CUP"))
    status, summary = run(project, with_api, "migrate", "move", "--yes")
    assert (status, summary["differences"], last_flow_run(api)["state_type"]) == (0, 0, "COMPLETED")

    project.put(simple("MUG", "9.00"), simple("CUP", "9.00"))
    run(project, with_api, "backfill", "move", "--sku", own("MUG"), "--only", "prices")
    assert (project.prices("MUG"), project.prices("CUP")) == ({"EUR": "9.00"}, {"EUR": "10.00"})
    assert last_flow_run(api)["parameters"]["only"] == ["prices"]


def test_a_large_run_has_several_batches_to_a_task(project, with_api, api):
    project.connections["new"] = {"platform": "canonical", "path": "copy.jsonl"}
    project.put(*(simple(f"MUG-{number}") for number in range(4100)))
    project.configure()

    status, summary = run(project, with_api, "sync", "move")

    assert (status, summary["products"]["created"], len(project.products())) == (0, 4100, 4100)
    loads = {task["name"] for task in task_runs(api, last_flow_run(api), 87) if "load" in task["name"]}
    assert loads == {"load 41", *(f"load {first}-{first + 1}" for first in range(1, 41, 2))}


def test_the_embedded_server_needs_no_set_up(project, environment):
    project.put(simple("MUG"))
    status, summary = run(project, environment, "sync", "move", "--prefect")
    assert (status, summary["products"]["created"]) == (0, 1)


def test_an_api_that_cannot_be_reached_gets_a_message_and_no_write(project, environment):
    project.put(simple("MUG"))
    absent = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api", "PREFECT_CLIENT_MAX_RETRIES": "0"}

    status, summary = run(project, environment | absent, "sync", "move")

    assert status == 1
    assert "--no-prefect" in summary["error"]
    assert project.products() == []
