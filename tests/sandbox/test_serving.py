"""The `sandbox` command and the server that all stand-ins share."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest
from typer.testing import CliRunner

from catalog_sync.cli import app
from catalog_sync.sandbox import Settings, serve
from tests.sandbox.shopware.admin import DEFAULT_CURRENCY, SYSTEM_LANGUAGE, Admin, open_admin, upsert

COMMAND = [sys.executable, "-c", "from catalog_sync.cli import main; main()"]


@contextmanager
def command(*flags):
    arguments = [*COMMAND, "sandbox", "shopware", "--port", "0", *flags]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process, json.loads(process.stdout.readline())
        finally:
            process.kill()


def client(url):
    return httpx.Client(base_url=url, verify=False, trust_env=False)


@pytest.fixture
def run(monkeypatch):
    # In this process, the command's signal handlers would outlive the test.
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    return lambda *arguments: CliRunner().invoke(app, ["sandbox", *arguments])


def test_first_line_is_a_connection_table_that_a_job_can_use(tmp_path):
    (tmp_path / "mugs.csv").write_text("Handle,Title,Variant SKU,Variant Price\nmug,Mug,MUG,9.90\n")
    with command() as (_, connection), client(connection["url"]) as http:
        table = "\n".join(f"{name} = {json.dumps(value)}" for name, value in connection.items())
        (tmp_path / "catalog-sync.toml").write_text(
            '[connections.file]\nplatform = "shopify"\npath = "mugs.csv"\n'
            'currency = "EUR"\nlocale = "en-GB"\nprices_include_tax = true\n'
            f"[connections.shop]\n{table}\n"
            '[jobs.move]\nsource = "file"\ntarget = "shop"\ntax_rate = 19\n'
        )
        result = CliRunner().invoke(app, ["sync", "move", "--config", str(tmp_path / "catalog-sync.toml")])
        assert result.exit_code == 0, result.output
        admin = Admin(http, None)
        admin.log_in(connection["client_id"], connection["client_secret"])
        assert admin.numbers() == ["MUG"]
    assert connection["url"].startswith("http://127.0.0.1:")


def test_flags_set_up_the_shop_and_a_signal_ends_it_cleanly():
    flags = "--currencies", "chf, EUR", "--locales", "de-CH,fr-CH", "--api-version", "6.5"
    with command(*flags) as (process, connection), client(connection["url"]) as http:
        admin = Admin(http, None)
        admin.log_in(connection["client_id"], connection["client_secret"])
        assert {row["isoCode"] for row in admin.search("currency")} == {"CHF", "EUR"}
        assert admin.id_of("currency", "isoCode", "CHF") == DEFAULT_CURRENCY
        assert admin.id_of("language", "locale.code", "de-CH") == SYSTEM_LANGUAGE
        assert len(admin.search("language")) == 2
        assert http.get("/api/_info/version").json()["version"].startswith("6.5.")
        process.terminate()
        more_output, messages = process.communicate()
    assert (process.returncode, more_output) == (0, "")
    assert "Traceback" not in messages


def test_stats_count_catalog_requests_whether_they_succeed_or_not():
    with open_admin() as admin, client(admin.sandbox.url) as anonymous:
        admin.http.get("/api/_info/version")
        assert anonymous.get("/_sandbox/stats").json() == {"reads": 0, "writes": 0}
        admin.search("tag")
        admin.write("tag", {"name": "one"}, {"name": "two"})
        assert admin.sync(upsert("tag", {"name": ""})).is_error
        assert anonymous.get("/_sandbox/stats").json() == admin.sandbox.stats() == {"reads": 1, "writes": 2}


def test_latency_flag_is_in_milliseconds(run, monkeypatch):
    asked = []

    def refuse(platform, settings, port):
        asked.append(settings.latency)
        raise OSError

    monkeypatch.setattr("catalog_sync.sandbox.serve", refuse)
    run("shopware", "--latency", "250")
    assert asked == [0.25]


def test_latency_holds_back_answers_but_not_the_stats_or_the_shutdown():
    with serve("shopware", Settings(latency=3600)) as sandbox, client(sandbox.url) as http:
        with pytest.raises(httpx.ReadTimeout):
            http.get("/api/_info/version", timeout=httpx.Timeout(5, read=0.2))
        assert http.get("/_sandbox/stats").status_code == 200


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["magento"], 'There is no sandbox for "magento". Choose from: shopware'),
        (
            ["shopware", "--currencies", "EURO"],
            'The currencies include "EURO", which is not a code like "EUR".',
        ),
        (["shopware", "--currencies", "EUR,eur"], 'The currencies include "EUR" twice.'),
        (["shopware", "--currencies", ","], "The currencies must be a list of at least one code"),
        (
            ["shopware", "--locales", "german"],
            'The locales include "german", which is not a code like "en-GB".',
        ),
        (["shopware", "--latency", "inf"], "The latency is inf"),
        (["shopware", "--api-version", "6.4"], 'no version "6.4". Choose from: 6.5, 6.6, 6.7.'),
    ],
)
def test_bad_setting_gives_one_clear_message(run, arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    [line] = result.stderr.splitlines()
    assert message in line


@pytest.mark.parametrize(("flag", "value"), [("--port", "70000"), ("--latency", "-1"), ("--latency", "slow")])
def test_bad_number_is_a_usage_error_that_names_the_flag(run, flag, value):
    result = run("shopware", flag, value)
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"Invalid value for '{flag}'" in result.stderr


def test_port_in_use_gives_one_clear_message(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run("shopware", "--port", str(port))
    assert (result.exit_code, result.stdout) == (2, "")
    [line] = result.stderr.splitlines()
    assert f"Cannot listen on 127.0.0.1:{port}" in line
    assert "Choose another port" in line
