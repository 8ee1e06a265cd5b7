import json
import socket

import pytest

from tests.builders import EN, own, simple


def test_a_sync_prints_one_json_object_with_the_contracts_keys(project, run):
    project.put(simple("MUG"))

    result = run("sync", "move", "--json")

    summary = json.loads(result.stdout)
    assert (result.exit_code, summary["status"], summary["losses"]) == (0, "succeeded", 0)
    others = ("updated", "unchanged", "archived", "deleted", "skipped", "failed")
    assert summary["products"] == {"read": 1, "created": 1, **dict.fromkeys(others, 0)}
    assert (summary["variants"], summary["requests"].keys()) == ({"read": 1}, {"read", "write"})
    assert json.loads(run("report", summary["run"], "--json").stdout) == summary


def test_a_plan_shows_each_value_that_would_change(project, run):
    project.sync(simple("MUG", "10.00"))
    project.put(simple("MUG", "8.00"))

    shown = run("plan", "move").stdout

    assert f"    {own('MUG')}: price (EUR): 10.00 → 8.00\n" in shown
    assert "1 to update" in shown


def test_a_failed_product_is_named_and_exits_1(project, run):
    project.put(simple("MUG"), simple("BAD", "-1"))
    result = run("sync", "move")
    assert result.exit_code == 1
    assert f"{own('bad')}: It has a negative price" in result.stdout


def test_a_shop_that_cannot_be_reached_exits_1(project, run):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        project.connections["new"] |= {"url": f"http://127.0.0.1:{unused.getsockname()[1]}", "attempts": 1}
        project.put(simple("MUG"))
        project.configure()
        result = run("sync", "move")
    assert result.exit_code == 1
    assert "cannot connect" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sync", "mvoe"), 'has no job "mvoe"'),
        (("sync", "move"), "catalog.jsonl, which does not exist"),
        (("plan", "move", "--config", "other.toml"), "There is no "),
        (("report", "nope"), 'There is no run "nope"'),
    ],
)
def test_bad_input_gets_one_message_and_exits_2(project, run, arguments, message):
    result = run(*arguments, "--json")

    assert result.exit_code == 2
    (line,) = result.stderr.splitlines()
    assert message in line
    assert json.loads(result.stdout) == {"status": "failed", "error": line}


def test_a_guard_exits_3(project, run):
    project.sync(simple("MUG"))
    project.put()
    result = run("sync", "move", "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (3, "stopped")


def test_a_products_text_cannot_drive_the_terminal(project, run):
    project.put(simple("MUG", key="[red]mug\x1b[2J", name={EN: "Mug"}))
    shown = run("plan", "move").stdout
    assert "[red]mug" in shown
    assert "\x1b" not in shown
