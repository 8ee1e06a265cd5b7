"""Shopware's checks that look at more than one value."""

import re
from collections.abc import Iterator

from catalog_sync.sandbox.shopware.conditions import check_condition
from catalog_sync.sandbox.shopware.errors import Problem, violation
from catalog_sync.sandbox.shopware.schema import Entity, Row
from catalog_sync.sandbox.shopware.shop import SYSTEM_LANGUAGE, Shop

_UNROUTABLE = re.compile(r"[#\\\x00-\x1f\x7f]|%(?![0-9a-fA-F]{2})")


def validate(shop: Shop, entity: Entity, row: Row, pointer: str) -> Iterator[Problem]:
    if entity.name == "rule_condition":
        yield from check_condition(row, pointer)
    elif entity.name == "language":
        yield from _check_language(shop, row, pointer)


def check_seo_path(shop: Shop, columns: Row, pointer: str) -> Iterator[Problem]:
    """Refuse a path that no browser would send. Only a path that is being written is checked."""
    if shop.release.checks_seo_paths and _UNROUTABLE.search(columns.get("seoPathInfo") or ""):
        detail = "The path has characters that a URL may not hold."
        yield violation("CONTENT__SEO_URL_INVALID_CHARACTERS", detail, f"{pointer}/seoPathInfo")


def _check_language(shop: Shop, language: Row, pointer: str) -> Iterator[Problem]:
    key, parent = language["id"], language.get("parentId")
    if parent and key == SYSTEM_LANGUAGE:
        detail = "The system language cannot have a parent."
        yield violation("default_language_parent_violation", detail, f"{pointer}/parentId")
    elif parent and shop.store["language"].rows.get(parent, {}).get("parentId"):
        yield violation("parent_has_parent_violation", "Languages nest one level only.", f"/{key}/parentId")
    elif not parent and not language.get("translationCodeId"):
        detail = "A language without a parent needs a translation code."
        yield violation("code_required_for_root_language", detail, f"/{key}/translationCodeId")
