"""Asking before writing, history, and stopping."""

import json
import signal
import subprocess

import pytest

from catalog_sync.sandbox import Settings, serve
from tests.builders import simple
from tests.flows.processes import COMMAND
from tests.project import Project


def test_a_migration_asks_first_and_writes_the_plan_that_it_showed(project, run):
    project.put(simple("MUG"))

    for answer in ("n\n", ""):
        declined = run("migrate", "move", answer=answer)
        assert (declined.exit_code, "1 to create" in declined.stdout, "--yes" in declined.stderr) == (
            2,
            True,
            True,
        )
    assert project.products() == []

    agreed = run("migrate", "move", answer="y\n")
    assert (agreed.exit_code, "Verified: 0 differences" in agreed.stdout) == (0, True)
    assert (project.folder / "redirects-move.csv").is_file()
    assert json.loads(run("report", "--json").stdout)["mode"] == "migrate"


def test_a_product_that_fails_in_a_migration_is_named_once(project, run):
    project.put(simple("MUG"), simple("BAD", "-1"))
    result = run("migrate", "move", "--yes")
    assert (result.exit_code, result.stdout.count("negative price")) == (1, 1)
    assert "Differences after" not in result.stdout


def test_a_plan_is_saved_applied_verified_listed_and_rolled_back(project, run):
    project.sync(simple("MUG", "10.00"))
    project.put(simple("MUG", "9.00"))
    differing = run("verify", "move", "--json")
    assert (differing.exit_code, json.loads(differing.stdout)["differences"]) == (1, 1)

    assert "Next: catalog-sync apply" in run("plan", "move", "--out", "move.plan").stdout
    applied = json.loads(run("apply", "move.plan", "--json").stdout)
    assert run("verify", "move").exit_code == 0
    listed = json.loads(run("runs", "--json").stdout)["runs"]
    assert [each["mode"] for each in listed] == ["verify", "apply", "plan", "verify", "sync"]
    assert f"{applied['run']}  move  apply     succeeded    1 updated" in run("runs", "move").stdout

    assert run("rollback", applied["run"], answer="n\n").exit_code == 2
    assert project.prices("MUG") == {"EUR": "9.00"}
    assert run("rollback", applied["run"], "--yes").exit_code == 0
    assert project.prices("MUG") == {"EUR": "10.00"}


def test_a_run_is_found_by_the_end_of_its_id_and_a_slip_gets_a_hint(project, run):
    synced = project.sync(simple("MUG")).run

    assert json.loads(run("report", synced[-6:], "--json").stdout)["run"] == synced
    assert "--html report.html" in run("report", "report.html").stderr
    for typed in (synced[-1], "move"):
        refused = run("rollback", typed, "--yes")
        assert refused.exit_code == 2
    assert f"That is a job, whose latest sync is {synced}." in refused.stderr
    assert run("rollback", synced[-6:], "--yes").exit_code == 0


def test_serve_needs_a_schedule(project, run):
    result = run("serve")
    assert (result.exit_code, '"schedule"' in result.stderr) == (2, True)


@pytest.mark.slow
def test_ctrl_c_ends_a_run_between_batches_and_logs_can_be_json(tmp_path, monkeypatch):
    monkeypatch.setenv("CATALOG_SYNC_LOG_FORMAT", "json")
    with serve("shopware", Settings(latency=0.02)) as sandbox:
        project = Project(tmp_path, sandbox.connection)
        project.put(*(simple(f"MUG-{number}") for number in range(350)))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([*COMMAND, "sync", "move", "--json"], cwd=tmp_path, **pipes) as process:
            next(line for line in process.stderr if json.loads(line).get("stage") == "load")
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate()

        summary = json.loads(output)
        assert (process.returncode, summary["status"], "Traceback" in errors) == (130, "interrupted", False)
        assert len(project.products()) == summary["products"]["created"] < 350
