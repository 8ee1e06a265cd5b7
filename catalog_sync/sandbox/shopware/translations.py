"""Gathers the texts of one payload, which may come in several shapes, by language."""

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.changes import Changes
from catalog_sync.sandbox.shopware.schema import Entity, Row
from catalog_sync.sandbox.shopware.shop import Shop, is_id


def by_language(changes: Changes, entity: Entity, data: Row, pointer: str) -> dict[str, Row]:
    requested = changes.context.languages[0]
    texts: dict[str, Row] = {}

    def add(name: str, text: Row) -> None:
        # A locale that the shop lacks is dropped without a word.
        if language := name if is_id(name) else _language_of(changes.shop, name):
            texts.setdefault(language, {}).update(text)

    for name in entity.translated:
        if isinstance(data.get(name), dict) and entity.fields[name].kind not in ("json", "list", "custom"):
            for language, value in data[name].items():
                add(language, {name: value})
        elif name in data:
            add(requested, {name: data[name]})
    given = data.get("translations")
    for language, text in _entries(given, f"{pointer}/translations"):
        add(language, text)
    # Any other write touches the requested language's row, and creates it if need be.
    if given is None and not texts and not (entity.name == "product" and data.get("parentId")):
        texts[requested] = {}
    return texts


def _entries(given: object, pointer: str) -> list[tuple[str, Row]]:
    if given is None:
        return []
    if not isinstance(given, dict | list):
        raise errors.refusal(400, errors.MALFORMED, "An object or a list is expected here.", pointer)
    entries = []
    for at, text in given.items() if isinstance(given, dict) else enumerate(given):
        if text == []:
            text = {}
        if not isinstance(text, dict):
            raise errors.refusal(400, errors.MALFORMED, "An object is expected here.", pointer)
        language = at if isinstance(at, str) else text.get("languageId")
        if not isinstance(language, str):
            raise errors.crash(f"The translation at {pointer}/{at} does not name its language.")
        entries.append((language, text))
    return entries


def _language_of(shop: Shop, code: str) -> str | None:
    """Codes are looked up in `translationCode`, not in `locale`."""
    for locale in shop.store["locale"].where("code", code):
        for language in shop.store["language"].where("translationCodeId", locale["id"]):
            return str(language["id"])
    return None
