"""Mistakes in a job's nested tables."""

import tomllib

import pytest
from pydantic import ValidationError

from catalog_sync.config.job import Job
from catalog_sync.validation import explain


def fault(text):
    with pytest.raises(ValidationError) as caught:
        Job.model_validate({"source": "old", "target": "new", **tomllib.loads(text)})
    return explain(caught.value, Job.model_fields)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ('map.locale.en = "de"', "map.locales"),
        ("guards.removed = 5", "guards.removed_percent"),
        ("removed_percent = 5", "guards.removed_percent"),
        ("TAX_RATE = 5", "tax_rate"),
        ('map.rules.VIP.customer_grop = "a"', "map.rules.VIP.customer_group"),
        ("adjust_prices.percnt = 5", "adjust_prices.percent"),
        ('map.rules.VIP = "evryone"', "everyone"),
        ('fields = ["prices", "stok"]', "stock"),
    ],
)
def test_a_mistyped_key_or_choice_gets_a_suggestion(text, meant):
    assert fault(text).endswith(f'(did you mean "{meant}"?)')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('map.locales.en = "German"', '"map.locales.en" should be a language tag, such as "en-GB"'),
        ("exchange_rates.US = 1", 'the key "exchange_rates.US" should be an ISO 4217 code, such as "EUR"'),
        ('exchange_rates.USD = "a"', '"exchange_rates.USD" should be a number, or hold keys and values'),
        ("exchange_rates.USD = 0", '"exchange_rates.USD" should be greater than 0'),
        ("exchange_rates.USD.EUR = -1", '"exchange_rates.USD.EUR" should be greater than 0'),
        ('adjust_prices = [{}, {ending = "a"}]', '"adjust_prices.ending" (entry 2) should be a number'),
    ],
)
def test_a_wrong_value_is_told_once_by_the_path_that_was_written(text, message):
    assert fault(text) == message
