"""The conformance suite's builders, which all tests use."""

from catalog_sync.testing.builders import (
    DE,
    EN,
    PREFIX,
    category,
    family,
    gross,
    own,
    price,
    shirt,
    simple,
    variant,
)

__all__ = ["DE", "EN", "PREFIX", "category", "family", "gross", "own", "price", "shirt", "simple", "variant"]
