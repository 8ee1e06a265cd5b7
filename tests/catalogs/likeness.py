"""Products without what each shop has for itself: ids, keys of shared things, addresses of files."""

from catalog_sync.canonical.base import Model, Named
from catalog_sync.canonical.media import Media

_IN_ANY_ORDER = {"categories", "attributes", "tags", "prices", "costs", "visibility", "countries", "stock"}


def likeness(product):
    names = {
        (option.key, value.key): (_name(option), _name(value))
        for option in product.options
        for value in option.values
    }
    variants = {
        variant.label: _plain(variant.without("id", "options"))
        | {"options": dict(names[pair] for pair in variant.options.items())}
        for variant in product.variants
    }
    return _plain(product.without("id", "variants")) | {"variants": variants}


def differences(one, other, path=""):
    """The paths at which two likenesses differ, each with both values."""
    if isinstance(one, dict) and isinstance(other, dict):
        pairs = [(f"{path}.{key}", one.get(key), other.get(key)) for key in {**one, **other}]
    elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        pairs = [(f"{path}[{index}]", *pair) for index, pair in enumerate(zip(one, other, strict=True))]
    else:
        return [] if one == other else [(path, one, other)]
    return [found for place, left, right in pairs for found in differences(left, right, place)]


def by_label(products):
    return {product.label: likeness(product) for product in products}


def _name(thing):
    return thing.name[min(thing.name)] if thing.name else thing.key


def _plain(value, field=""):
    if isinstance(value, Model):
        fields = {name: member for name, member in value if member not in (None, (), {})}
        if isinstance(value, Named) and value.name and not hasattr(value, "type"):
            del fields["key"]
        if isinstance(value, Media):
            fields = {**fields, "url": value.key, "origin": None}
        return {name: _plain(member, name) for name, member in fields.items() if member is not None}
    if isinstance(value, tuple):
        members = [_plain(member) for member in value]
        return sorted(members, key=_order) if field in _IN_ANY_ORDER else members
    return value


def _order(member):
    if not isinstance(member, dict):
        return str(member)
    scope = ("currency", "country", "customer_group", "channel", "rule", "valid_from", "location", "state")
    return str([sorted(member.get("name", {}).items()), *(member.get(name) for name in ("key", *scope))])
