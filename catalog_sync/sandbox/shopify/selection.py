"""Checked documents, and their selections with fragments and arguments worked out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLError,
    GraphQLField,
    GraphQLIncludeDirective,
    GraphQLList,
    GraphQLObjectType,
    GraphQLSchema,
    GraphQLSkipDirective,
    InlineFragmentNode,
    NamedTypeNode,
    OperationDefinitionNode,
    SelectionSetNode,
    TypeNameMetaFieldDef,
    get_argument_values,
    get_directive_values,
    get_named_type,
    get_nullable_type,
    get_operation_ast,
    get_variable_values,
    is_abstract_type,
    parse,
    validate,
)
from graphql.execution.values import VariableValues

from catalog_sync.sandbox.shopify.errors import failure
from catalog_sync.sandbox.shopify.records import Json
from catalog_sync.sandbox.shopify.schema import is_connection


class InvalidDocument(Exception):
    def __init__(self, errors: Sequence[GraphQLError]) -> None:
        super().__init__(" ".join(error.message for error in errors))
        self.errors = errors


@lru_cache(maxsize=256)
def checked(schema: GraphQLSchema, text: str) -> DocumentNode:
    try:
        document = parse(text)
        errors = validate(schema, document)
    except GraphQLError as error:
        raise InvalidDocument([error]) from None
    except RecursionError:
        raise InvalidDocument([GraphQLError("The document is nested too deeply.")]) from None
    if errors:
        raise InvalidDocument(errors)
    return document


class Operation:
    """One operation of a valid document. Without variables it has a shape, but no arguments."""

    def __init__(self, schema: GraphQLSchema, text: str, name: str | None = None) -> None:
        self.schema, self.name = schema, name
        self.document = checked(schema, text)
        node = get_operation_ast(self.document, name)
        root = schema.get_root_type(node.operation) if node else None
        if node is None or root is None:
            raise InvalidDocument([GraphQLError("Name one query or mutation of the document.")])
        self.node: OperationDefinitionNode = node
        self.root: GraphQLObjectType = root
        self.is_mutation = root is schema.mutation_type
        self.variables: VariableValues | None = None
        definitions = self.document.definitions
        self._fragments = {d.name.value: d for d in definitions if isinstance(d, FragmentDefinitionNode)}

    def bind(self, variables: Json) -> None:
        coerced = get_variable_values(self.schema, self.node.variable_definitions or (), variables, 50)
        if isinstance(coerced, list):
            raise InvalidDocument([failure(error.message, "INVALID_VARIABLE") for error in coerced])
        self.variables = coerced

    @cached_property
    def fields(self) -> list["Selected"]:
        return self.select(self.root, [self.node.selection_set])

    def select(self, parent: GraphQLObjectType, sets: Sequence[SelectionSetNode]) -> list["Selected"]:
        merged: dict[str, list[FieldNode]] = {}
        for selections in sets:
            for node in self._flatten(parent, selections):
                merged.setdefault((node.alias or node.name).value, []).append(node)
        return [Selected(self, parent, key, nodes) for key, nodes in merged.items()]

    def _flatten(self, parent: GraphQLObjectType, selections: SelectionSetNode) -> Iterator[FieldNode]:
        for node in selections.selections:
            assert isinstance(node, FieldNode | FragmentSpreadNode | InlineFragmentNode)
            if node.directives and self.variables and not self._included(node):
                continue
            if isinstance(node, FieldNode):
                yield node
                continue
            fragment = self._fragments[node.name.value] if isinstance(node, FragmentSpreadNode) else node
            if self._applies(fragment.type_condition, parent):
                yield from self._flatten(parent, fragment.selection_set)

    def _included(self, node: FieldNode | FragmentSpreadNode | InlineFragmentNode) -> bool:
        skip = get_directive_values(GraphQLSkipDirective, node, self.variables)
        include = get_directive_values(GraphQLIncludeDirective, node, self.variables)
        return not (skip and skip["if"]) and not (include and not include["if"])

    def _applies(self, condition: NamedTypeNode | None, parent: GraphQLObjectType) -> bool:
        if condition is None or condition.name.value == parent.name:
            return True
        kind = self.schema.type_map[condition.name.value]
        return is_abstract_type(kind) and self.schema.is_sub_type(kind, parent)


@dataclass(eq=False)
class Selected:
    operation: Operation
    parent: GraphQLObjectType
    key: str
    nodes: list[FieldNode]

    def __post_init__(self) -> None:
        self.name = self.nodes[0].name.value
        # Introspection counts as a leaf: it is free, and has no connections.
        self.definition: GraphQLField = self.parent.fields.get(self.name, TypeNameMetaFieldDef)
        self.type = get_named_type(self.definition.type)
        self.is_connection = is_connection(self.type)
        self.is_list = isinstance(get_nullable_type(self.definition.type), GraphQLList)

    @cached_property
    def args(self) -> Json:
        return get_argument_values(self.definition, self.nodes[0], self.operation.variables)

    @cached_property
    def branches(self) -> dict[str, list["Selected"]]:
        """The subfields for each type that the value can have."""
        kind, operation = self.type, self.operation
        kinds = operation.schema.get_possible_types(kind) if is_abstract_type(kind) else [kind]
        sets = [node.selection_set for node in self.nodes if node.selection_set]
        return {k.name: operation.select(k, sets) for k in kinds if isinstance(k, GraphQLObjectType)}

    @cached_property
    def children(self) -> list["Selected"]:
        return [child for branch in self.branches.values() for child in branch]

    def named(self, name: str) -> list["Selected"]:
        return [child for child in self.children if child.name == name]

    @cached_property
    def edge_nodes(self) -> list["Selected"]:
        """Of a connection: each `edges { node }`."""
        return [node for edges in self.named("edges") for node in edges.named("node")]

    def connections(self) -> list["Selected"]:
        """The nearest connections at or below this field. One in a shared fragment counts once."""
        if self.is_connection:
            return [self]
        return list({id(c.nodes[0]): c for child in self.children for c in child.connections()}.values())
