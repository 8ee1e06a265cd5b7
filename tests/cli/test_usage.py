"""Slips of the finger, completion, and what `--help` costs."""

import json
import re
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from catalog_sync.cli import app


@pytest.fixture(autouse=True)
def _config(tmp_path):
    (tmp_path / "catalog-sync.toml").write_text("[jobs.move]\n[jobs.mirror]\n[jobs.stock]\n")


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("snyc", "sync"),
        ("--verison", "--version"),
        ("sync move --ful", "--full"),
        ("sync mvoe", "move"),
        ("check mvoe", "move"),
        ("runs mvoe", "move"),
        ("sandbox shopwear", "shopware"),
    ],
)
def test_a_slip_gets_a_suggestion(run, line, meant):
    result = run(*line.split())
    assert result.exit_code == 2
    assert re.search(f"[Dd]id you mean .{meant}.", result.stderr)


@pytest.mark.parametrize("line", ["snyc move", "sync", "sync move --ful"])
def test_wrong_usage_is_one_json_object_too(run, line):
    result = run(*line.split(), "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (2, "failed")


@pytest.mark.parametrize(
    ("line", "offered"), [("ch", ["check"]), ("sync m", ["move", "mirror"]), ("report --ht", ["--html"])]
)
def test_the_shell_completes_commands_jobs_and_options(tmp_path, monkeypatch, line, offered):
    monkeypatch.chdir(tmp_path)
    asked = {"COMP_WORDS": f"catalog-sync {line}", "COMP_CWORD": str(len(line.split()))}
    result = CliRunner().invoke(app, env={"_CATALOG_SYNC_COMPLETE": "complete_bash", **asked})
    assert result.stdout.split() == offered


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "catalog_sync", "--help"]
    imported = {
        line.split()[-1]
        for line in subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    }
    assert "typer" in imported
    assert not imported & {"pydantic", "httpx", "sqlalchemy", "jinja2", "prefect"}


@pytest.mark.parametrize("line", ["sync -h", "help sync", "--help sync"])
def test_help_is_found_in_the_usual_ways(run, line):
    result = run(*line.split())
    assert (result.exit_code, "--full" in result.stdout) == (0, True)


def test_options_may_come_before_the_command(run, tmp_path):
    (tmp_path / "catalog-sync.toml").rename(tmp_path / "sync")
    assert json.loads(run("--json", "--config", "sync", "runs").stdout) == {"runs": []}


@pytest.mark.parametrize(
    ("command", "hint"), [("plan", "The jobs are: move, mirror, stock."), ("rollback", "catalog-sync runs")]
)
def test_a_missing_argument_gets_the_choices(run, command, hint):
    result = run(command)
    assert (result.exit_code, hint in result.stderr) == (2, True)
