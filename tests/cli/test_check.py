import json
import socket

import pytest

from catalog_sync.canonical import TaxClass, Visibility
from tests.builders import EN, price, simple
from tests.shopware_admin import Admin


def statuses(result):
    found = json.loads(result.stdout)
    return {each["name"]: each["status"] for each in (*found["connections"], *found["jobs"])}


def test_a_sound_job_passes_and_points_to_the_plan(project, run):
    project.put(simple("MUG"))

    result = run("check")

    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "Next: catalog-sync plan move")
    assert project.products() == []


def test_a_live_source_is_tried_too(from_any, run):
    assert statuses(run("check", "--json")) == dict.fromkeys(("old", "new", "move"), "succeeded")


def test_pasting_the_proposed_lines_settles_the_findings(project, run):
    prices, shown = (
        (price("10.00"), price("900", "JPY")),
        (Visibility(channel="Store front", level="everywhere"),),
    )
    tax = TaxClass(name="Normal", rate=19)
    project.put(simple("MUG", name={EN: "Mug", "fr-FR": "Tasse"}, prices=prices, visibility=shown, tax=tax))

    proposed = run("check").stdout.partition("[jobs.move]:\n")[2].partition("\n\n")[0]
    project.config.write_text(project.config.read_text() + proposed)

    for table in ("locales", "currencies", "tax_classes", "channels"):
        assert f"map.{table}." in proposed
    assert json.loads(run("check", "--json").stdout)["jobs"][0]["findings"] == []


def test_each_missing_right_is_named(project, run):
    with Admin(project.connections["new"]) as admin:
        granted = ["product:read", "integration:read", "acl_role:read"]
        project.connections["new"] |= admin.post("/_sandbox/integration", granted)
    project.put(simple("MUG"))
    project.configure()

    result = run("check", "move", "--json")

    missing = json.loads(result.stdout)["connections"][1]["missing_rights"]
    assert (result.exit_code, "product:read" in missing) == (2, False)
    assert {"product:create", "currency:read"} <= set(missing)


def test_one_bad_connection_hides_no_other(project, run):
    project.put(simple("MUG"))
    project.connections["unset"] = project.connections["new"] | {"client_secret": "${NOT_SET_ANYWHERE}"}
    project.connections["refused"] = project.connections["new"] | {"client_secret": "hush"}
    project.configure()

    everything, one_job = run("check", "--json"), run("check", "move", "--json")

    sound = dict.fromkeys(("old", "new", "move"), "succeeded")
    assert (everything.exit_code, statuses(everything)) == (
        2,
        sound | {"unset": "failed", "refused": "failed"},
    )
    assert (one_job.exit_code, statuses(one_job)) == (0, sound)
    assert "hush" not in everything.output


def test_a_shop_that_cannot_be_reached_exits_1(project, run):
    project.put(simple("MUG"))
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        project.connections["new"] |= {"url": f"http://127.0.0.1:{unused.getsockname()[1]}", "attempts": 1}
        project.configure()
        result = run("check", "--json")
    assert (result.exit_code, statuses(result)) == (
        1,
        {"old": "succeeded", "new": "failed", "move": "skipped"},
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"guards": {"removed": 5}}, '"guards.removed_percent"?'), ({"target": "neww"}, 'did you mean "new"?')],
)
def test_a_mistake_in_the_job_is_named_beside_the_connections(project, run, settings, message):
    project.put(simple("MUG"))
    project.configure(**settings)

    result = run("check")

    assert (result.exit_code, message in result.stdout) == (2, True)
    assert '✓ Connection "old"' in result.stdout
