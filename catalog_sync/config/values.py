"""Values as people type them, checked and brought to one spelling."""

import codecs
import re
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import iso4217
from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, BeforeValidator, SecretStr

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}
_CRON_WORDS = {"@hourly": "0 * * * *", "@daily": "0 0 * * *", "@weekly": "0 0 * * 0", "@monthly": "0 0 1 * *"}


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


def _duration(value: object) -> timedelta:
    match = re.fullmatch(r"(\d{1,6}) *([smhd])", str(value).strip().lower())
    if isinstance(value, timedelta):
        return value
    if not match:
        raise ValueError('should be a length of time, such as "30s", "15m", "6h" or "7d"')
    return timedelta(**{_UNITS[match[2]]: int(match[1])})


def _schedule(value: object) -> str | timedelta:
    """A cron expression, or the time between runs."""
    if not isinstance(value, str):
        raise ValueError("should be text")
    text = value.strip()
    try:
        if " " not in text and not text.startswith("@"):
            return _duration(value) or _duration("")
        text = _CRON_WORDS.get(text, text)
        CronSim(text, datetime.now(UTC))
    except (ValueError, CronSimError):
        raise ValueError(
            'should be a cron expression such as "*/15 * * * *", or a time such as "15m"'
        ) from None
    return text


def _time_zone(name: str) -> str:
    try:
        return ZoneInfo(name.strip()).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError('should be a time zone such as "Europe/Berlin"') from None


def _function_name(text: str) -> str:
    module, _, function = text.strip().partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), function)):
        raise ValueError('should be "module:function", such as "hooks:tidy"')
    return text.strip()


def _url_pattern(text: str) -> str:
    if not text.startswith("/") or re.search("[{}]", re.sub(r"\{(slug|key|locale|language)\}", "", text)):
        raise ValueError('should be a path with {slug}, {key}, {locale} or {language}, such as "/p/{slug}"')
    return text


def as_list(value: object) -> object:
    """One of something may be written without brackets."""
    return [value] if isinstance(value, str | dict) else value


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
Duration = Annotated[timedelta, BeforeValidator(_duration)]
Schedule = Annotated[str | timedelta, BeforeValidator(_schedule)]
TimeZone = Annotated[str, AfterValidator(_time_zone)]
FunctionName = Annotated[str, AfterValidator(_function_name)]
UrlPattern = Annotated[str, AfterValidator(_url_pattern)]
