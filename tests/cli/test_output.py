"""What a terminal, a pipe and a scheduler each get."""

import json
import os
import pty
import re
import subprocess
from contextlib import suppress

import pytest

from tests.builders import own, simple
from tests.flows.processes import COMMAND


def in_a_terminal(folder, *arguments, **variables):
    ours, theirs = pty.openpty()
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables}
    shown = b""
    with subprocess.Popen([*COMMAND, *arguments], cwd=folder, env=env, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown.decode()


@pytest.mark.slow
def test_a_terminal_gets_a_rate_and_the_time_left_or_plain_lines_under_no_color(project):
    project.put(*(simple(f"MUG-{number}") for number in range(350)))

    plain = in_a_terminal(project.folder, "plan", "move", NO_COLOR="1")
    lively = in_a_terminal(project.folder, "sync", "move")

    assert "\x1b" not in plain
    assert re.search(r"Comparing \d+ of 350", plain)
    assert re.search(r"of 350 · [\d,.]+ products/s · \d+:\d\d left", lively)


def test_a_pipe_gets_no_progress_and_ends_with_the_next_step(project, run):
    project.put(simple("MUG"))
    result = run("sync", "move", "--config", "catalog-sync.toml")
    assert result.stderr == ""
    assert result.stdout.splitlines()[-1] == "Next: catalog-sync verify move --config catalog-sync.toml"


def test_json_logs_hold_the_stages_the_failures_and_the_ending(project, run):
    project.put(simple("MUG"), simple("BAD", "-1"))

    result = run("sync", "move", "--json", "--log-format", "json")

    *stages, failure, ending = map(json.loads, result.stderr.splitlines())
    assert {"extract", "load"} <= {each.get("stage") for each in stages}
    assert {each["run"] for each in stages} == {ending["run"]}
    assert (failure["level"], failure["message"].partition(":")[0]) == ("error", own("bad"))
    assert (ending["message"], ending["run"]) == (
        "sync failed: 1 created, 1 failed",
        json.loads(result.stdout)["run"],
    )


def test_an_error_is_a_json_log_too(run):
    logged = json.loads(run("sync", "move", "--log-format", "json").stderr)
    assert (logged["level"], "catalog-sync.toml" in logged["message"]) == ("error", True)


def test_a_confirmed_plan_is_not_listed_twice(project, run):
    project.put(simple("MUG"))
    assert run("migrate", "move", answer="y\n").stdout.count(f"+ {own('mug')}") == 1


def test_the_html_report_replaces_only_a_web_page(project, run):
    summary = project.sync(simple("MUG"))

    told = json.loads(run("report", "--html", "report.html", "--json").stdout)

    assert (told["run"], told["html"]) == (summary.run, str(project.folder / "report.html"))
    assert run("report", "--html", "report.html").exit_code == 0
    assert run("report", "--html", "catalog.jsonl").exit_code == 2
    assert run("report", "--html", "nowhere/report.html").exit_code == 2
    assert len(project.products("old")) == 1
