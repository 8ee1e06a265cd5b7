"""What goes into the `shopify` extension."""

from collections.abc import Mapping
from typing import Any

# What every product has unless a merchant chose otherwise. Keeping it would bury the real losses.
_ORDINARY: Mapping[str, tuple[object, ...]] = {
    "available": (True,),
    "fulfillment_service": ("manual",),
    "gift_card": (False,),
    "requires_components": (False,),
    "requires_selling_plan": (False,),
    "published_scope": ("web",),
    "weight_unit": ("kg",),
}


def particulars(values: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: value
        for key, value in values.items()
        if value not in (None, "", [], {}) and value not in _ORDINARY.get(key, ())
    }
