from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog_sync.adapters.files import cells
from catalog_sync.canonical.loss import Losses

STYLES = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("\u2019", ".")]


def styled(amount, group, point):
    return f"{amount:,f}".translate({ord(","): group, ord("."): point})


@given(
    amount=st.decimals(0, 10**9, places=2),
    style=st.sampled_from(STYLES),
    form=st.sampled_from(["{}", "€{}", "{} €", "{}\u00a0€", "EUR {}", "{}eur"]),
)
def test_price_is_the_same_however_a_spreadsheet_shows_it(amount, style, form):
    assert cells.money(form.format(styled(amount, *style)), "EUR") == amount


@given(
    amount=st.one_of(*(st.decimals(0, 10**most, places=places) for places in range(5) for most in (3, 6))),
    style=st.sampled_from(STYLES),
)
def test_any_amount_is_read_right_or_refused(amount, style):
    with suppress(ValueError):
        assert cells.amount(styled(amount, *style), "EUR") == amount


@given(st.text("0123456789.,' -€$eE+", max_size=12))
def test_any_text_is_an_amount_with_its_own_digits_or_is_refused(text):
    with suppress(ValueError):
        digits = "".join(filter(str.isdigit, f"{cells.amount(text, 'EUR'):f}"))
        assert digits.lstrip("0") == "".join(filter(str.isdigit, text)).lstrip("0")


@given(st.decimals(0, 10**6, places=3))
def test_what_we_spell_is_read_back(value):
    assert cells.number(cells.spelled(value), three_decimals=False) == value


@given(st.text("'=\"01.E+#N/A", min_size=1, max_size=8) | st.sampled_from(["1.2E+11", '="7"', "#N/A"]))
def test_any_code_that_we_write_is_read_back(code):
    assert cells.code(cells.intact(cells.guarded(code))) == code


@pytest.mark.parametrize(
    ("text", "currency", "amount"),
    [("9,-", "EUR", "9"), (".50", "USD", "0.5"), ("$1,249.50", "CAD", "1249.5"), ("1.250", "KWD", "1.25")],
)
def test_local_spellings(text, currency, amount):
    assert cells.money(text, currency) == Decimal(amount)


@pytest.mark.parametrize("text", ["£9.90", "9.90 USD", "US$9.90", "€9.90 USD"])
def test_price_in_another_currency_is_refused(text):
    with pytest.raises(ValueError, match="is not in EUR"):
        cells.money(text, "EUR")


@pytest.mark.parametrize("text", ["9k", "5%", "(9.90)", "9.90-", "€-5", "ab 9,90", "1 2"])
def test_sign_that_changes_the_meaning_is_not_dropped(text):
    with pytest.raises(ValueError, match="is not an amount"):
        cells.money(text, "EUR")


@pytest.mark.parametrize(
    ("cell", "read", "is_reported"),
    [
        ("4006381333931.0", "4006381333931", False),
        ("36000291452.0", "36000291452", True),
        ("1001.0", "1001.0", True),
    ],
)
def test_code_that_pandas_saved_as_a_float_is_mended_only_where_its_check_digit_proves_it(
    cell, read, is_reported
):
    cells.check_code(cell, "barcode", "row 2", losses := Losses())
    assert (cells.code(cell), bool(losses)) == (read, is_reported)
    assert cells.code(cells.guarded(cell)) == cell


def test_blank_that_pandas_spelled_out_is_blank():
    assert [cells.intact(cell) for cell in ("nan", "<NA>", "Nan")] == ["", "", "Nan"]


@pytest.mark.parametrize("cell", ["#ERROR!", "Err:502", "#VALEUR!"])
def test_errors_of_other_spreadsheets_and_languages_are_no_values(cell):
    with pytest.raises(ValueError, match="spreadsheet's error"):
        cells.intact(cell)
