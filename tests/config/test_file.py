import traceback
from decimal import Decimal

import pytest

from catalog_sync.adapters.shopware.settings import LiveSettings
from catalog_sync.config.file import load_config
from catalog_sync.errors import ConfigError

JOB = '[jobs.move]\nsource = "old"\ntarget = "new"\n'
SHOP = '[connections.new]\nplatform = "shopware"\nurl = "https://shop.example"\nclient_id = "id"\n'
FROM_VARIABLE = SHOP + 'client_secret = "${TEST_SHOP_SECRET}"\n'


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, env=None, encoding="utf-8"):
        (tmp_path / "catalog-sync.toml").write_bytes(text.encode(encoding))
        if env is not None:
            (tmp_path / ".env").write_bytes(env.encode(encoding))
        return load_config(tmp_path / "catalog-sync.toml")

    return write_and_load


def secret(config):
    return config.connection("new").settings(LiveSettings).client_secret.get_secret_value()


def refusal(action):
    with pytest.raises(ConfigError) as caught:
        action()
    assert "hush" not in "".join(traceback.format_exception(caught.value, limit=0))
    return str(caught.value)


def test_file_in_the_current_folder_is_the_default(load, tmp_path, monkeypatch):
    load(JOB + "tax_rate = 7.7\n")
    monkeypatch.chdir(tmp_path)
    assert load_config().job("move").tax_rate == Decimal("7.7")
    assert load_config().state_url == "sqlite:///.catalog-sync/state.db"


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("TEST_SHOP_SECRET=abc", "abc"),
        ("export TEST_SHOP_SECRET = abc # the live one", "abc"),
        ("TEST_SHOP_SECRET='a\"b#c'", 'a"b#c'),
        ("TEST_SHOP_SECRET=a${HOME}\\1", "a${HOME}\\1"),
        ("not a setting\nTEST_SHOP_SECRET=abc", "abc"),
    ],
)
def test_variable_comes_from_the_env_file_as_written(load, line, value):
    assert secret(load(FROM_VARIABLE, env=line)) == value


def test_environment_overrules_the_env_file(load, monkeypatch):
    monkeypatch.setenv("TEST_SHOP_SECRET", "outer")
    assert secret(load(FROM_VARIABLE, env="TEST_SHOP_SECRET=inner")) == "outer"


def test_variables_work_inside_text_in_lists_and_for_numbers(load):
    text = 'state = "sqlite:///${T_A}.db"\n' + JOB + 'fields = ["${T_A}"]\ntax_rate = "${T_B}"\n'
    config = load(text, env="T_A=stock\nT_B=19\n")
    job = config.job("move")
    assert (config.state_url, job.fields, job.tax_rate) == ("sqlite:///stock.db", ("stock",), 19)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_are_read(load, encoding):
    assert secret(load(FROM_VARIABLE.replace("\n", "\r\n"), "TEST_SHOP_SECRET=é\r\n", encoding)) == "é"


def test_unset_variable_stops_only_what_needs_it(load, tmp_path):
    config = load(FROM_VARIABLE + JOB)
    assert config.job("move").source == "old"
    assert refusal(lambda: secret(config)) == (
        "catalog-sync.toml, [connections.new]: ${TEST_SHOP_SECRET} is not set. "
        f"Set it in the environment or in {tmp_path / '.env'}."
    )


def test_unreadable_env_line_is_named_when_a_variable_is_missing(load):
    config = load(FROM_VARIABLE, env='A=1\n\nTEST_SHOP_SECRET="hush\n')
    assert refusal(lambda: secret(config)).endswith("Line 3 there is not NAME=value.")


@pytest.mark.parametrize("text", ["${SHOP-SECRET}", "${SECRET:-hush}", "${ SECRET }"])
def test_malformed_variable_is_not_sent_to_a_shop_as_the_secret(load, text):
    config = load(SHOP + f'client_secret = "{text}"')
    assert "[connections.new]: a variable is written ${NAME}" in refusal(lambda: secret(config))


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("taxrate = 19", '"taxrate" is not a known key (did you mean "tax_rate"?)'),
        ('tax_rate = "19 %"', '"tax_rate" should be a number'),
        ("tax_rate = true", '"tax_rate" should be a number'),
        ("tax_rate = 0.19", '"tax_rate" is in percent: for 19 %, write that number'),
        ('fields = "prices"', '"fields" should be a list'),
        ("fields = []", '"fields" is empty'),
        ("schedule = 5", '"schedule" should be text'),
        ('on_missing = "drop"', "\"on_missing\" should be 'archive', 'delete' or 'keep'"),
    ],
)
def test_wrong_job_setting_is_named_with_place_and_cause(load, line, fault):
    assert refusal(lambda: load(JOB + line).job("move")) == f"catalog-sync.toml, [jobs.move]: {fault}."


def test_one_wrong_member_of_a_list_is_one_finding(load):
    assert ";" not in refusal(lambda: load(JOB + 'fields = ["price"]').job("move"))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (
            SHOP + 'client_secert = "hush"',
            '"client_secert" is not a known key (did you mean "client_secret"?)',
        ),
        (SHOP + 'client_secret = ["hush"]', '"client_secret" should be text'),
        (SHOP + 'client_secret = " "', '"client_secret" is empty'),
        (SHOP + 'client_secret = "a"\ntimeout = "hush"', '"timeout" should be a number'),
        (SHOP + 'client_secret = "a"\ntimeout = inf', '"timeout" should be less than'),
        (SHOP.replace("//", "//me:hush@"), '"url" should hold no user name, password'),
        ('[connections.new]\nclient_secret = "hush"', '[connections.new]: "platform" is missing'),
        ('[connections.neww]\nplatform = "shopware"', 'has no connection "new" (did you mean "neww"?)'),
        ("[connection.new]", '"connection" is not a known key (did you mean "connections"?)'),
        ('[connections]\nnew = "hush"', '"connections.new" should hold keys and values'),
    ],
)
def test_wrong_connection_is_named_without_its_values(load, text, fault):
    assert fault in refusal(lambda: secret(load(text)))


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("client_secret = hush", ")."),
        ('client_secret = "hush', ")."),
        ("client_secret = ${SECRET}", 'Put a variable in quotes: "${NAME}".'),
        ("client_secret = \u201chush\u201d", "Use straight quotes, not typographic ones."),
        ('client_secret =\u00a0"hush"', "space in that line with a plain one."),
        ('path = "C:\\Users\\me.csv"', "Put a Windows path in 'single quotes'."),
        ("a = 1\rb = 2", "Save the file with LF or CRLF line ends."),
    ],
)
def test_syntax_error_names_the_line_and_does_not_show_it(load, line, hint):
    message = refusal(lambda: load(f"{SHOP}{line}\n"))
    assert message.startswith("catalog-sync.toml is not valid TOML")
    assert "line 5" in message
    assert message.endswith(hint)


def test_job_cannot_write_to_its_own_source(load):
    assert 'both "old"' in refusal(lambda: load(JOB.replace("new", "old")).job("move"))


def test_missing_or_undecodable_file_is_a_configuration_error(load, tmp_path):
    assert "--config" in refusal(lambda: load_config(tmp_path / "other.toml"))
    assert refusal(lambda: load(JOB, "A=hush\u00e9", "cp1252")).startswith(".env, line 1: this is not UTF-8")


def test_no_repr_shows_a_secret(load):
    config = load(FROM_VARIABLE, env="TEST_SHOP_SECRET=hush")
    connection = config.connection("new")
    assert "hush" not in repr((config, connection, connection.settings(LiveSettings)))
