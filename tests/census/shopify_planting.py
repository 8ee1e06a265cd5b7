"""Plant a value in Shopify's answers, wherever one of the adapter's requests asks for a field."""

from functools import cache

from graphql import FieldNode, FragmentSpreadNode, get_named_type, is_abstract_type, parse

_MEDIA = {"IMAGE": "MediaImage", "VIDEO": "Video", "EXTERNAL_VIDEO": "ExternalVideo", "MODEL_3D": "Model3d"}
_parsed = cache(parse)


def plant(schema, query, data, field, value):
    """Replace each value of a field such as `Product.title`, and return how many there were.

    `value` may be a function of the old value.
    """
    operation, *fragments = _parsed(query).definitions
    search = _Search(schema, {fragment.name.value: fragment for fragment in fragments}, field)
    search.walk(operation.selection_set, schema.query_type, data)
    for (_, key), node in search.places.items():
        node[key] = value(node[key]) if callable(value) else value
    return len(search.places)


class _Search:
    """Walks a query and its answer side by side, and collects the places of one field."""

    def __init__(self, schema, fragments, field):
        self._types, self._fragments, self._field = schema.type_map, fragments, field
        self.places = {}

    def walk(self, selections, kind, node):
        if isinstance(node, list):
            for item in node:
                self.walk(selections, kind, item)
        elif node:
            if is_abstract_type(kind):
                kind = self._types.get(
                    node.get("__typename") or _MEDIA.get(node.get("mediaContentType")), kind
                )
            for each in selections.selections:
                self._visit(
                    self._fragments[each.name.value] if isinstance(each, FragmentSpreadNode) else each,
                    kind,
                    node,
                )

    def _visit(self, selection, kind, node):
        inner = selection.selection_set
        if not isinstance(selection, FieldNode):
            condition = self._types[selection.type_condition.name.value]
            if is_abstract_type(kind):
                self.walk(inner, condition, node)
            elif condition is kind or condition in kind.interfaces:
                self.walk(inner, kind, node)
        elif (key := (selection.alias or selection.name).value) in node:
            if f"{kind.name}.{selection.name.value}" == self._field:
                self.places[id(node), key] = node
            elif inner:
                self.walk(inner, get_named_type(kind.fields[selection.name.value].type), node[key])
