"""Holds a GraphQL request against Shopify's own schemas. Call these inside a test or fixture."""

from functools import cache

from graphql import (
    GraphQLError,
    build_ast_schema,
    get_operation_ast,
    get_variable_values,
    parse,
    validate,
)

from tests.corpus import corpus

FILES = {"2026-07": "admin-2026-07.graphql", "2026-10": "admin-2026-10-rc.graphql"}


def official_schema(version):
    return _built(corpus(f"specs/shopify/{FILES[version]}"))


@cache
def _built(path):
    # graphql-core finds fault with a few deprecated interface fields, which Shopify serves all the same.
    return build_ast_schema(parse(path.read_text("utf-8"), no_location=True), assume_valid=True)


def violations(document, variables=None, operation_name=None):
    """What either schema has against the request, as sentences. Without variables, only the document counts.

    The document inside a bulk operation is just a string here: pass it on its own, with a line's variables.
    """
    return [
        f"{version}: {error.message}"
        for version in FILES
        for error in _errors(official_schema(version), document, variables, operation_name)
    ]


def _errors(schema, text, variables, operation_name):
    document, errors = _validated(schema, text)
    if errors or variables is None:
        return errors
    operation = get_operation_ast(document, operation_name)
    if operation is None:
        return [GraphQLError("The request does not name one operation of the document.")]
    definitions = operation.variable_definitions or ()
    undeclared = variables.keys() - {definition.variable.name.value for definition in definitions}
    coerced = get_variable_values(schema, definitions, variables)
    return [
        *(GraphQLError(f"The variable ${name} is not declared.") for name in sorted(undeclared)),
        *(coerced if isinstance(coerced, list) else ()),
    ]


@cache
def _validated(schema, text):
    try:
        document = parse(text)
    except GraphQLError as error:
        return None, [error]
    return document, validate(schema, document)
