"""docs/commands.md says what the command line has, and nothing else."""

import json
import re
from pathlib import Path
from typing import get_args

import pytest
from typer.main import get_command

from catalog_sync import RunSummary, errors
from catalog_sync.cli import app
from catalog_sync.cli.output import exit_status
from catalog_sync.state.runs import Status
from tests.builders import simple

REFERENCE = (Path(__file__).parents[2] / "docs/commands.md").read_text("utf-8")
PROGRAM = get_command(app)


def section(heading):
    return re.search(rf"^#+ {heading}\n(.*?)(?=^#|\Z)", REFERENCE, re.MULTILINE | re.DOTALL)[1]


def rows(heading):
    """The second cell of each row, by its first."""
    return dict(re.findall(r"^\| (\S.*?) \| (.*?) \|", section(heading), re.MULTILINE)[1:])


def names(text):
    return set(re.findall("`([^`]+)`", text))


def flags_in(text):
    both = re.sub(r"--\[no-\]([\w-]+)", r"--\1 --no-\1", text)
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", both))


def flags_of(command):
    return flags_in(" ".join(name for each in command.params for name in (*each.opts, *each.secondary_opts)))


def test_the_overview_lists_the_commands():
    assert names(" ".join(rows("Commands"))) == set(PROGRAM.commands)


@pytest.mark.parametrize("name", PROGRAM.commands)
def test_a_command_has_its_arguments_and_options_in_its_synopsis_and_each_option_explained(name):
    command, synopsis = PROGRAM.commands[name], section(name).strip().partition("\n\n")[0]
    arguments = [each.metavar for each in command.params if each.param_type_name == "argument"]
    own, shared = (flags_in(" ".join(rows(heading))) for heading in (name, "Shared options"))

    assert re.split(r" \[?--", synopsis)[0].split() == ["catalog-sync", name, *arguments]
    assert flags_in(synopsis) == {flag for flag in flags_of(command) if flag.startswith("--")}
    assert own == flags_of(command) - shared


def test_no_other_option_is_named():
    alone = {*flags_of(PROGRAM), "--help", "-h"}
    assert flags_in(" ".join(rows("Without a command"))) == alone
    assert flags_in(REFERENCE) == alone.union(*map(flags_of, PROGRAM.commands.values()))


def test_the_exit_statuses_are_those_of_the_errors():
    kinds = [errors.CatalogSyncError, *errors.CatalogSyncError.__subclasses__()]
    assert set(map(int, rows("Exit status"))) == {0, *(exit_status(kind()) for kind in kinds)}


def test_a_runs_keys_and_statuses_are_listed():
    table = rows("A run")
    assert names(" ".join(table)) == set(RunSummary.model_fields)
    assert names(table["`status`"]) == set(get_args(Status))
    for key in ("products", "variants", "requests"):
        assert names(table[f"`{key}`"]) == set(RunSummary.model_fields[key].annotation.model_fields)


def test_the_other_commands_keys_are_listed(project, run):
    project.put(simple("MUG"))
    arguments = {
        "init": "--source catalog.jsonl --target catalog.jsonl --config other.toml",
        "inspect": "catalog.jsonl",
        "convert": "catalog.jsonl --to canonical --out copy.jsonl",
    }
    for cell, keys in rows("Other commands").items():
        (name,) = names(cell)
        assert set(json.loads(run(name, *arguments.get(name, "").split(), "--json").stdout)) == names(keys)
