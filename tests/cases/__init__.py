"""Small made-up inputs, each in the shape of a real file that was once misread."""

from pathlib import Path

SOURCE = {"currency": "EUR", "locale": "en-GB", "prices_include_tax": True}
JOB = {"tax_rate": 19, "country": "DE"}


def case(relative):
    return Path(__file__).parent / "inputs" / relative
