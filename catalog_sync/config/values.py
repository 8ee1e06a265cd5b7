"""Values as people type them, checked and brought to one spelling."""

import codecs
import re
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

import iso4217
from pydantic import AfterValidator, SecretStr


def _currency(text: str) -> str:
    code = text.strip().upper()
    if code not in iso4217.raw_table:
        raise ValueError('should be an ISO 4217 code, such as "EUR"')
    return code


def _locale(text: str) -> str:
    language, *rest = re.split("[-_]", text.strip())
    parts = [language.lower(), *(part.title() if len(part) == 4 else part.upper() for part in rest)]
    locale = "-".join(parts)
    if not re.fullmatch(r"[a-z]{2,3}(-[A-Za-z0-9]{2,8})*", locale):
        raise ValueError('should be a language tag, such as "en-GB"')
    return locale


def _country(text: str) -> str:
    code = text.strip().upper()
    if not re.fullmatch("[A-Z]{2}", code):
        raise ValueError('should be a two-letter country code, such as "DE"')
    if code == "UK":
        raise ValueError('should be "GB" for the United Kingdom')
    return code


def _encoding(name: str) -> str:
    try:
        "".encode(codecs.lookup(name).name)
    except LookupError:
        raise ValueError('should name a text encoding, such as "windows-1252"') from None
    return name


def _shop_url(text: str) -> str:
    try:
        url = urlsplit(text.strip())
        # The resolver encodes the host in this way, and raises for an empty or overlong label.
        host = (url.hostname or "").encode("idna")
        is_valid = url.scheme in ("http", "https") and host and url.port != 0
    except ValueError:
        is_valid = False
    if not is_valid or " " in text.strip() or not text.strip().isprintable():
        raise ValueError('should be an address such as "https://shop.example.com"')
    # The URL appears in messages and logs.
    if url.username or url.password or url.query or url.fragment:
        raise ValueError("should hold no user name, password, query or fragment")
    return url.geturl().rstrip("/")


def _secret(secret: SecretStr) -> SecretStr:
    value = secret.get_secret_value().strip()
    if not value:
        raise ValueError("is empty")
    return SecretStr(value)


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


CurrencyCode = Annotated[str, AfterValidator(_currency)]
LocaleTag = Annotated[str, AfterValidator(_locale)]
CountryCode = Annotated[str, AfterValidator(_country)]
Encoding = Annotated[str, AfterValidator(_encoding)]
ShopUrl = Annotated[str, AfterValidator(_shop_url)]
Secret = Annotated[SecretStr, AfterValidator(_secret)]
