"""Telling Western Windows text from every other code page.

Statistical detectors always name a winner, and a catalog is mostly ASCII, so theirs is often wrong. Here
the text must read as words of one Western language, or nothing is assumed.
"""

import re
from collections.abc import Iterable

WESTERN = "windows-1252"
_ALPHABETS = ("äöüßéèàç", "àâçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "åæøé", "éèëïöü")
_SIGN = "[€£¥©®™°±²³µ¼½¾§·•…«»¡¿ªº\u00d7\u00a0\u2013\u2014\u2018\u2019\u201c\u201d\u201e]"
# Other code pages have letters where this one has signs, and whole words where it has accents.
_FOREIGN = re.compile(
    "[a-z][£¥©®±²³µ¼½¾§«¡¿ªº\u2018\u201c\u201e][a-z]|[a-z]{2}[³¿¾][^a-z]|[a-z]{2}[\u201d«»][a-z]|[ß-öø-ÿ]{3}"
)
_UTF_8 = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_ACCENTED = re.compile(r"[^\x00-\x7f]")
_DIAMETER = re.compile(r"(?<![a-z])ø(?![a-z])")


def is_western(lines: Iterable[bytes]) -> bool:
    letters: set[str] = set()
    for line in (line for line in lines if not line.isascii()):
        text = _DIAMETER.sub("", line.decode(WESTERN, errors="replace").lower())
        # UTF-8 that was cut off in a character, or mixed with a code page, is neither.
        if _UTF_8.search(line) or _FOREIGN.search(text) or line[-1] > 0x7F:
            return False
        letters.update(_ACCENTED.findall(re.sub(_SIGN, "", text)))
    return any(letters <= set(alphabet) for alphabet in _ALPHABETS)
