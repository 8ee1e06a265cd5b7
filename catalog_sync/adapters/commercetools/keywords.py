"""Search keywords, whose tokenizers travel in the product's extension.

`suggestTokenizers` gives the tokenizer by keyword, for all languages. Where languages differ, and in a
target, where a job may own only some, each has a key of its own, such as `suggestTokenizers.de-DE`.
"""

from collections.abc import Mapping, Sequence

from catalog_sync.adapters.commercetools.project import NAMESPACE, particulars
from catalog_sync.adapters.commercetools.resources import Json, Keyword, present
from catalog_sync.canonical import Product

_KEY = "suggestTokenizers"


def decode_tokenizers(keywords: Mapping[str, Sequence[Keyword]], *, is_target: bool) -> Json:
    """Return the extension's entries for these keywords."""
    every = [each for words in keywords.values() for each in words]
    common = _by_text(every)
    if not is_target and all(each.suggest_tokenizer == common.get(each.text) for each in every):
        return {_KEY: common}
    return {f"{_KEY}.{locale}": _by_text(words) for locale, words in keywords.items()}


def admit_tokenizers(product: Product, current: Product | None) -> Product:
    """Return the product with its tokenizers by language, as a target reads them back."""
    given = particulars(product)
    rest = {key: value for key, value in given.items() if key.partition(".")[0] != _KEY}
    if len(rest) == len(given):
        return product
    keywords = (current if current and not product.states("search_keywords") else product).search_keywords
    own = {f"{_KEY}.{locale}": _tokenizers(given, locale, words) for locale, words in keywords.items()}
    return product.but(extensions={**product.extensions, NAMESPACE: rest | present(**own)})


def keyword_drafts(product: Product) -> Json:
    given = particulars(product)
    return {
        locale: [present(text=word, suggestTokenizer=tokenizers.get(word)) for word in words]
        for locale, words in product.search_keywords.items()
        for tokenizers in [_tokenizers(given, locale, words, exactly=True)]
    }


def _by_text(keywords: Sequence[Keyword]) -> Json:
    return {each.text: each.suggest_tokenizer for each in keywords if each.suggest_tokenizer}


def _tokenizers(
    given: Mapping[str, object], locale: str, words: Sequence[str], *, exactly: bool = False
) -> Json:
    """Pick those of one language. Unless `exactly`, a source's `en` stands for the target's `en-GB`."""
    keys = [f"{_KEY}.{locale}", _KEY]
    if not exactly:
        keys.append(f"{_KEY}.{locale.partition('-')[0]}")
        keys += (key for key in given if "-" not in locale and key.startswith(f"{_KEY}.{locale}-"))
    found = next((each for key in keys if isinstance(each := given.get(key), dict)), {})
    return {word: found[word] for word in words if word in found}
