import pytest
from pydantic import TypeAdapter, ValidationError

from catalog_sync.config.values import CountryCode, CurrencyCode, Encoding, LocaleTag, ShopUrl, is_loopback


@pytest.mark.parametrize(
    ("kind", "typed", "meant"),
    [
        (CurrencyCode, " eur", "EUR"),
        (CountryCode, "de", "DE"),
        (LocaleTag, "EN_gb", "en-GB"),
        (LocaleTag, "zh-hant-tw", "zh-Hant-TW"),
        (ShopUrl, " HTTPS://shop.example/de/ ", "https://shop.example/de"),
        (ShopUrl, "https://bücher.example", "https://bücher.example"),
        (ShopUrl, "http://[::1]:8000", "http://[::1]:8000"),
    ],
)
def test_value_is_brought_to_one_spelling(kind, typed, meant):
    assert TypeAdapter(kind).validate_python(typed) == meant


@pytest.mark.parametrize(
    ("kind", "typed", "advice"),
    [
        (CurrencyCode, "€", "ISO 4217"),
        (CountryCode, "Germany", "two-letter"),
        (CountryCode, "UK", '"GB"'),
        (LocaleTag, "English", "language tag"),
        (Encoding, "excel", "text encoding"),
        (Encoding, "base64", "text encoding"),
        (ShopUrl, "shop.example", "an address such as"),
        (ShopUrl, "https://shop..example", "an address such as"),
        (ShopUrl, "https://shop.example:port", "an address such as"),
        (ShopUrl, "https://shop.example\u200b", "an address such as"),
        (ShopUrl, "https://shop.example/?key=1", "no user name, password, query"),
    ],
)
def test_wrong_value_is_told_what_it_should_be(kind, typed, advice):
    with pytest.raises(ValidationError, match=advice):
        TypeAdapter(kind).validate_python(typed)


def test_only_this_machine_is_loopback():
    hosts = ["127.0.0.1:80", "[::1]", "localhost", "localhost.example", "shop.example"]
    assert [is_loopback(f"http://{host}") for host in hosts] == [True, True, True, False, False]
