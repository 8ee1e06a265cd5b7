"""What the pages tell a reader to type, works."""

import re
import sys
import tomllib

import pytest
from typer.main import get_command

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source, open_target, platforms
from catalog_sync.canonical import read_catalog
from catalog_sync.cli import app
from catalog_sync.config.file import load_config
from tests.docs.pages import PAGES, Block, page
from tests.docs.reader import Reader, save

_ONLY_PARSED = {"demo", "serve", "sandbox", "--prefect", "--install-completion", "--show-completion"}
"""They run until stopped, take long, or depend on the user's shell."""


@pytest.fixture
def reader(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Reader(tmp_path) as reader:
        yield reader
    sys.modules.pop("hooks", None)


def parse(arguments):
    """Raises for what the command line would refuse, and runs nothing."""
    command = get_command(app)
    if arguments[0] in command.commands:
        command, arguments = command.commands[arguments[0]], arguments[1:]
        return command.make_context(command.name, list(arguments)).params
    return command.make_parser(command.context_class(command)).parse_args(list(arguments))[0]


@pytest.mark.parametrize("page", [each for each in PAGES if each.commands], ids=str)
def test_commands_succeed_in_the_order_of_the_page(page, reader):
    for block in page.blocks:
        reader.take(block)
        for arguments in block.commands:
            if _ONLY_PARSED.isdisjoint(arguments):
                result = reader.run(arguments)
                assert result.exit_code == 0, f"{' '.join(arguments)}\n{result.output}"
            else:
                assert parse(arguments), arguments


@pytest.mark.parametrize(
    "page", [each for each in PAGES if any(block.language == "toml" for block in each.blocks)], ids=str
)
def test_toml_loads(page, reader, monkeypatch):
    for block in (block for block in page.blocks if block.language == "toml"):
        assert tomllib.loads(block.text)
        for name in re.findall(r"\$\{(\w+)\}", block.text):
            monkeypatch.setenv(name, "secret")
        reader.take(block)
        save(reader.config, reader.document)
        config = load_config()
        targets = {config.job(name).target for name in config.job_names}
        assert config.state_url.startswith(("sqlite:///", "postgresql://"))
        # Opening a connection checks its keys, and sends no request. An adapter of a page's own is not here.
        for connection in map(config.connection, config.connection_names):
            if connection.platform in platforms():
                (open_target if connection.name in targets else open_source)(connection, Traffic()).close()


def test_canonical_file_on_its_page_is_read(tmp_path):
    (file := tmp_path / "catalog.jsonl").write_text(page("canonical.md").blocks[0].text)
    assert [product.variants[0].sku for product in read_catalog(file)] == ["MUG"]


def test_commands_are_found_however_they_are_typed():
    typed = (
        "uv run catalog-sync plan move \\\n  --out 'a plan'  # not: catalog-sync demo\n"
        "NO_COLOR=1 catalog-sync runs --json | jq .runs && catalog-sync check > log\n"
        "pip install catalog-sync\n"
    )
    found = [["plan", "move", "--out", "a plan"], ["runs", "--json"], ["check"]]
    assert list(Block("sh", typed).commands) == found
    assert list(Block("console", "$ catalog-sync --version\ncatalog-sync 1.0\n").commands) == [["--version"]]


def test_command_that_is_only_parsed_cannot_have_an_unknown_option():
    with pytest.raises(Exception, match="No such option"):
        parse(["serve", "--every", "5m"])
