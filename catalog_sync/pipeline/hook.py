"""A job's own Python function."""

import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from hashlib import blake2b
from importlib import import_module, invalidate_caches
from pathlib import Path

from pydantic import ValidationError

from catalog_sync.canonical import Product
from catalog_sync.errors import ConfigError, Refusal
from catalog_sync.validation import explain


@dataclass(frozen=True)
class Hook:
    name: str
    function: Callable[[Product], object]
    digest: str
    """Of its module's text."""

    def __call__(self, product: Product) -> Product | None:
        """`None` leaves the product out. Raises `Refusal` if the function fails on it."""
        try:
            result = self.function(product)
        except Exception as error:
            raise Refusal(f"The hook {self.name} raised {_describe(error)}.") from error
        if result is None:
            return None
        if not isinstance(result, Product):
            raise Refusal(f"The hook {self.name} returned {type(result).__name__}, not a Product or None.")
        try:
            # `but` does not validate.
            checked = Product.model_validate(result.model_dump(exclude_unset=True, warnings=False))
        except ValidationError as error:
            raise Refusal(f"The hook {self.name} returned a product in which {explain(error)}.") from None
        if checked.id != product.id:
            raise Refusal(f'The hook {self.name} changed its "id", by which its counterpart is known.')
        return checked


def load_hook(name: str, config_file: Path, job: str) -> Hook:
    """Its module may lie beside the configuration."""
    module_name, _, function_name = name.partition(":")
    place, folder = f'{config_file.name}, [jobs.{job}]: "hook"', str(config_file.parent)
    sys.path.insert(0, folder)
    invalidate_caches()
    try:
        module = import_module(module_name)
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and f"{module_name}.".startswith(f"{error.name}."):
            raise ConfigError(
                f"{place} names {module_name}, which is not installed and not in {folder}."
            ) from None
        raise ConfigError(f"{place}: importing {module_name} raised {_describe(error)}.") from error
    finally:
        sys.path.remove(folder)
    function = getattr(module, function_name, None)
    if not callable(function):
        raise ConfigError(f'{place}: {module_name} has no function "{function_name}".')
    text = Path(module.__file__).read_bytes() if module.__file__ else b""
    return Hook(name, function, blake2b(text).hexdigest())


def _describe(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = "" if isinstance(error, SyntaxError) else f" ({Path(frame.filename).name}, line {frame.lineno})"
    return f"{type(error).__name__}: {error}{place}"
