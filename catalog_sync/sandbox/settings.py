"""What a sandbox shop is set up with."""

import math
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """The first currency and the first locale are the shop's defaults. Times are in seconds."""

    currencies: tuple[str, ...] = ("EUR", "USD", "GBP", "CHF")
    locales: tuple[str, ...] = ("en-GB", "de-DE")
    latency: float = 0.0
    version: str | None = None
    token_lifetime: float = 600
    restore_rate: float | None = None  # Query cost points per second, where a platform meters them.

    def check(self, *, needs_region: bool = True) -> None:
        """Raise `ValueError` for a bad setting. Unless `needs_region`, a locale may be a language alone."""
        region = "-[A-Z]{2}" if needs_region else "(-[A-Z]{2}|-[0-9]{3})?"
        _check_codes("currencies", self.currencies, r"[A-Z]{3}", "EUR")
        _check_codes("locales", self.locales, r"[a-z]{2,3}(-[A-Z][a-z]{3})?" + region, "en-GB")
        if not 0 <= self.latency < math.inf:
            raise ValueError(f"The latency is {self.latency}, but must be zero or more.")
        if not 0 < self.token_lifetime < math.inf:
            raise ValueError(f"The token lifetime is {self.token_lifetime}, but must be more than zero.")
        if self.restore_rate is not None and not 0 < self.restore_rate < math.inf:
            raise ValueError(f"The restore rate is {self.restore_rate}, but must be more than zero.")


def _check_codes(name: str, codes: tuple[str, ...], pattern: str, example: str) -> None:
    if isinstance(codes, str) or not codes:
        raise ValueError(f'The {name} must be a list of at least one code, such as "{example}".')
    for code in codes:
        if not re.fullmatch(pattern, code):
            raise ValueError(f'The {name} include "{code}", which is not a code like "{example}".')
        if codes.count(code) > 1:
            raise ValueError(f'The {name} include "{code}" twice.')
