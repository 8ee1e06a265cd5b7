"""A job's own Python function."""

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import blake2b
from importlib import import_module, invalidate_caches
from pathlib import Path
from threading import RLock
from types import ModuleType

from pydantic import ValidationError

from catalog_sync.canonical import Product
from catalog_sync.errors import ConfigError, Refusal
from catalog_sync.validation import explain

_PROJECT_MODULES: dict[Path, dict[str, ModuleType]] = {}
"""The modules that hooks have imported from each configuration's folder, by name."""
_IMPORTING = RLock()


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
    try:
        with _importing_from(config_file.parent.resolve(), module_name):
            module = import_module(module_name)
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and f"{module_name}.".startswith(f"{error.name}."):
            raise ConfigError(
                f"{place} names {module_name}, which is not installed and not in {folder}."
            ) from None
        raise ConfigError(f"{place}: importing {module_name} raised {_describe(error)}.") from error
    function = getattr(module, function_name, None)
    if not callable(function):
        raise ConfigError(f'{place}: {module_name} has no function "{function_name}".')
    text = Path(module.__file__).read_bytes() if module.__file__ else b""
    return Hook(name, function, blake2b(text).hexdigest())


@contextmanager
def _importing_from(folder: Path, module_name: str) -> Iterator[None]:
    """Make the modules in this folder the ones that are imported.

    Python knows a module by its name alone, and two projects in one process may each have a `hooks.py`.
    """
    with _IMPORTING:
        for modules in (modules for other, modules in _PROJECT_MODULES.items() if other != folder):
            for name in (name for name, module in modules.items() if sys.modules.get(name) is module):
                del sys.modules[name]
        own, top = _PROJECT_MODULES.setdefault(folder, {}), module_name.partition(".")[0]
        # The program may have imported a module of that name from somewhere else.
        is_shadowed = top in sys.modules and _has_module(folder, top) and not _is_in(folder, sys.modules[top])
        hidden = {
            name: each for name, each in sys.modules.items() if is_shadowed and name.partition(".")[0] == top
        }
        for name in hidden:
            del sys.modules[name]
        known = {name.partition(".")[0] for name in sys.modules.keys() - own.keys()}
        sys.modules.update({name: module for name, module in own.items() if name not in sys.modules})
        sys.path.insert(0, str(folder))
        invalidate_caches()
        try:
            yield
        finally:
            sys.path.remove(str(folder))
            for name, module in list(sys.modules.items()):
                if name.partition(".")[0] not in known and _is_in(folder, module):
                    own[name] = module
            sys.modules.update(hidden)


def _has_module(folder: Path, name: str) -> bool:
    return (folder / f"{name}.py").is_file() or (folder / name / "__init__.py").is_file()


def _is_in(folder: Path, module: ModuleType) -> bool:
    """Tell whether the module lies beside the configuration, and not in a virtual environment there."""
    top = module.__name__.partition(".")[0]
    places = [getattr(module, "__file__", None), *getattr(module, "__path__", ())]
    paths = [Path(place).resolve() for place in places if place]
    return any(path == folder / f"{top}.py" or path.is_relative_to(folder / top) for path in paths)


def _describe(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = "" if isinstance(error, SyntaxError) else f" ({Path(frame.filename).name}, line {frame.lineno})"
    return f"{type(error).__name__}: {error}{place}"
