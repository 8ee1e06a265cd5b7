import json
import stat
import subprocess
import tomllib
from importlib.resources import files

import pytest

from catalog_sync.adapters.questions import FILE_FORMS, SHOP_FORMS
from catalog_sync.config.file import load_config
from catalog_sync.sandbox import PLATFORMS, serve

EXPORT = ("--source", "export.txt", "--currency", "eur", "--locale", "en_GB", "--prices-include-tax")
SHOP = ("--target", "shopware", "--set", "target.url=https://shop.example.com")
ID = ("--set", "target.client_id=id")
SECRET = "NEW_SHOPWARE_CLIENT_SECRET"


@pytest.fixture(autouse=True)
def _export(tmp_path):
    (tmp_path / "export.txt").write_bytes(files("catalog_sync.cli").joinpath("demo_catalog.csv").read_bytes())


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr("catalog_sync.cli.interview.has_terminal", lambda: True)


def written(folder):
    return sorted(each.name for each in folder.iterdir() if each.name not in ("export.txt", ".git"))


def target():
    return load_config().connection("new").table


@pytest.mark.parametrize("platform", PLATFORMS)
def test_flags_alone_give_a_configuration_that_passes_the_check(run, tmp_path, platform):
    with serve(platform) as shop:
        made = run("init", *EXPORT, "--target", json.dumps(shop.connection), "--tax-rate", "19 %", "--json")
        checked = run("check")

    assert json.loads(made.stdout)["unset"] == []
    assert checked.exit_code == 0, checked.output
    assert load_config().connection("old").platform == "shopify"
    secrets = [value for key, value in shop.connection.items() if "secret" in key or "token" in key]
    assert secrets
    assert not [
        each for each in secrets if each in (tmp_path / "catalog-sync.toml").read_text() + made.output
    ]


def test_questions_are_asked_again_until_the_answer_will_do(run, terminal):
    source = ["exprot.txt", "export.txt", "euro", "eur", "en_gb", "yes"]
    shop = ["shopwear", "shopware", "https://shop.example.com", "id", "hush"]

    result = run("init", answer="\n".join([*source, *shop, "0.19", "7,7", "", ""]))

    assert result.exit_code == 0
    for advice in ('did you mean "export.txt"', "ISO 4217", 'did you mean "shopware"', "is in percent"):
        assert advice in result.stderr
    assert "hush" not in result.output
    config = load_config()
    assert config.connection("old").table == {
        "path": "export.txt",
        "currency": "EUR",
        "locale": "en-GB",
        "prices_include_tax": True,
    }
    assert (target()["client_secret"], str(config.job("move").tax_rate)) == ("hush", "7.7")


@pytest.mark.parametrize(
    ("answers", "keys"),
    [
        ("id\nhush\n", {"client_id", "client_secret"}),
        ("\n\nhush\n", {"access_token"}),
        ("\n\n\n", {"client_id", "client_secret"}),
    ],
)
def test_of_two_kinds_of_credentials_one_is_enough(run, terminal, tmp_path, answers, keys):
    given = ("--target", "shopify", "--tax-rate", "19", "--country", "DE")
    run("init", *EXPORT, *given, answer=f"https://example.myshopify.com\n{answers}")
    table = tomllib.loads((tmp_path / "catalog-sync.toml").read_text("utf-8"))["connections"]["new"]
    assert table.keys() == {"platform", "url", *keys}


def test_breaking_off_writes_nothing(run, terminal, tmp_path):
    assert (run("init", answer="export.txt\n").exit_code, written(tmp_path)) == (2, [])


def test_secrets_left_out_are_named_as_the_next_step(run):
    shown = run("init", *EXPORT, *SHOP).stdout
    assert f"Next: fill in NEW_SHOPWARE_CLIENT_ID, {SECRET} in .env, then catalog-sync check" in shown


@pytest.mark.parametrize("secret", ["a b#c", 'it\'s "so"', "a${HOME}\\n", "ends with \\"])
def test_a_secret_comes_back_as_it_was_given(run, secret):
    run("init", *EXPORT, *SHOP, "--set", f"target.client_id={secret}", "--set", "target.client_secret=a'b")
    assert (target()["client_id"], target()["client_secret"]) == (secret, "a'b")


def test_a_secret_may_name_a_variable(run, tmp_path, monkeypatch):
    monkeypatch.setenv("FROM_THE_VAULT", "hush")
    run("init", *EXPORT, *SHOP, *ID, "--set", "target.client_secret=${FROM_THE_VAULT}")
    assert target()["client_secret"] == "hush"
    assert "hush" not in (tmp_path / ".env").read_text()


def test_the_env_file_is_private_ignored_by_git_and_keeps_what_it_had(run, tmp_path):
    subprocess.run(["git", "init", "-q"], check=True)
    (tmp_path / ".env").write_text(f"{SECRET}=another shop's")
    (tmp_path / ".gitignore").write_text("*.txt")

    run("init", *EXPORT, *SHOP, *ID, "--set", "target.client_secret=hush")

    assert (target()["client_secret"], load_config().variables[SECRET]) == ("hush", "another shop's")
    assert stat.S_IMODE((tmp_path / ".env").stat().st_mode) == 0o600
    shown = subprocess.check_output(["git", "ls-files", "--others", "--exclude-standard"], text=True)
    assert shown.split() == [".gitignore", "catalog-sync.toml"]


def test_no_secret_goes_into_an_env_file_that_git_tracks(run, tmp_path):
    (tmp_path / ".env").touch()
    subprocess.run("git init -q && git add -f .env", shell=True, check=True)

    result = run("init", *EXPORT, *SHOP, "--set", "target.client_secret=hush")

    assert (result.exit_code, "git tracks" in result.stderr) == (2, True)
    assert (written(tmp_path), (tmp_path / ".env").read_text()) == ([".env"], "")


def test_a_configuration_is_never_overwritten(run, tmp_path):
    (tmp_path / "catalog-sync.toml").write_text("# mine")
    assert run("init", *EXPORT, *SHOP).exit_code == 2
    assert (tmp_path / "catalog-sync.toml").read_text() == "# mine"


def test_paths_hold_from_a_configuration_in_another_folder(run, tmp_path):
    (tmp_path / "sync").mkdir()
    to_file = ("--target", "sync/out.jsonl", "--set", "target.platform=canonical")

    made = run("init", *EXPORT, *to_file, "--job", "my job", "--config", "sync/own.toml")

    assert "Next: catalog-sync check --config sync/own.toml" in made.stdout
    assert run("sync", "my job", "--config", "sync/own.toml").exit_code == 0
    assert (tmp_path / "sync/out.jsonl").is_file()


def test_the_keys_that_are_commented_out_are_valid(run, tmp_path):
    run("init", *EXPORT, *SHOP)
    config = tmp_path / "catalog-sync.toml"
    connections, _, job = config.read_text().partition("[jobs.move]")

    config.write_text(connections + "[jobs.move]" + job.replace("\n# ", "\n"))

    assert (
        load_config().job("move").model_fields_set == tomllib.loads(config.read_text())["jobs"]["move"].keys()
    )
    assert load_config().scheduled_jobs == ["move"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "Add --source"),
        (("--source", "export.txt"), "--set source.prices_include_tax="),
        ((*EXPORT, "--target", "commercetools"), "--set target.project_key="),
        ((*EXPORT, *SHOP, "--set", "target.client_secrt=hush"), 'did you mean "client_secret"'),
        ((*EXPORT, *SHOP, "--set", "traget.client_secret=hush"), 'did you mean "target"'),
        ((*EXPORT, *SHOP, "--set", "hush"), "--set takes source.KEY=VALUE"),
        ((*EXPORT, "--target", "{hush"), "should be JSON"),
        ((*EXPORT, *SHOP, "--country", "UK"), 'should be "GB"'),
    ],
)
def test_what_is_missing_or_wrong_is_named_and_nothing_is_written(run, tmp_path, arguments, message):
    result = run("init", *arguments, "--json")

    assert (result.exit_code, written(tmp_path)) == (2, [])
    assert message in json.loads(result.stdout)["error"]
    assert "hush" not in result.output


def test_every_platform_can_be_set_up():
    assert SHOP_FORMS.keys() == set(PLATFORMS) < FILE_FORMS.keys()
