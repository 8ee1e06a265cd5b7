"""What an adapter provides for its platform's files."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from catalog_sync.adapters.files.aliases import Aliases
from catalog_sync.adapters.files.cells import ANY_CURRENCY
from catalog_sync.adapters.files.glance import Glance
from catalog_sync.adapters.files.target import Codec
from catalog_sync.canonical import Product
from catalog_sync.canonical.reading import Reading, Skimmed
from catalog_sync.config.connection import Connection

ANY_LOCALE = "und"
"""The language tag for "undetermined"."""
STAND_INS: Mapping[str, object] = {"currency": ANY_CURRENCY, "locale": ANY_LOCALE, "prices_include_tax": True}
"""For settings without which a file cannot be read, where it is only looked at."""

Scan = Callable[[], Iterator[Reading]]


@dataclass(frozen=True)
class Writable:
    open: Callable[[Connection], Codec]
    suffix: str
    """Chooses among a platform's formats, where the connection names none."""
    advice: str = ""
    """What to do with the file."""
    made_for: tuple[str, ...] = ()
    """The settings that the file does not state, and that the shop which takes it must have."""


@dataclass(frozen=True)
class FileSupport:
    recognise: Callable[[Glance], str | None]
    """What people call the file's format, if it is one of this platform's."""
    open: Callable[[Connection], Scan]
    """Checks the connection's settings, and reads nothing yet."""
    formats: Mapping[str, Writable]
    """By the name that `convert --to` takes."""
    stand_ins: Mapping[str, object] = field(default_factory=dict)
    skim: Callable[[Connection], Callable[[], Iterator[Reading | Skimmed]]] | None = None
    refusal: Callable[[Glance], str | None] | None = None
    """A whole message for a file of this platform that holds no products, such as an export of orders."""
    aliases: Callable[[Product], Aliases] | None = None
    """What a shop calls a source's product once it has imported a file in one of `formats`."""
