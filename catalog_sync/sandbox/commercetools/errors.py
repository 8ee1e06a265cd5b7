"""Error documents. Status, code and fields are those of commercetools; the wording is ours."""

from catalog_sync.sandbox.commercetools.documents import Json, present


class ApiError(Exception):
    """Ends a request with an error response."""

    def __init__(self, status: int, code: str, message: str, /, **fields: object) -> None:
        super().__init__(message)
        self.status = status
        self.problem: Json = {"code": code, "message": message, **present(**fields)}

    @property
    def body(self) -> Json:
        body = {"statusCode": self.status, "message": str(self), "errors": [self.problem]}
        # OAuth's codes are the ones in lower case, and OAuth wants them at the top as well.
        if self.problem["code"].islower():
            return {**body, "error": self.problem["code"], "error_description": str(self)}
        return body


def refusal(code: str, message: str, /, **fields: object) -> ApiError:
    return ApiError(400, code, message, **fields)


def malformed(detail: str) -> ApiError:
    return refusal("InvalidJsonInput", "The body is not the JSON expected here.", detailedErrorMessage=detail)


def invalid_input(message: str) -> ApiError:
    return refusal("InvalidInput", message)


def invalid_operation(message: str) -> ApiError:
    return refusal("InvalidOperation", message)


def invalid_field(field: str, value: object, reason: str, allowed: list[str] | None = None) -> ApiError:
    error = refusal("InvalidField", f'"{field}" {reason}.', field=field, allowedValues=allowed)
    error.problem["invalidValue"] = value
    return error


def required_field(field: str) -> ApiError:
    return refusal("RequiredField", f'"{field}" needs a value.', field=field)


def duplicate_field(field: str, value: object) -> ApiError:
    return refusal("DuplicateField", f'The {field} "{value}" is taken.', field=field, duplicateValue=value)


def limit_exceeded(type_id: str, limit: int, what: str) -> ApiError:
    return refusal("MaxResourceLimitExceeded", f"The limit is {limit} {what}.", exceededResource=type_id)


def still_referenced(type_id: str, referrer: str) -> ApiError:
    message = f"The {type_id} cannot be deleted while a {referrer} refers to it."
    return refusal("ReferenceExists", message, referencedBy=referrer)


def not_found(what: str) -> ApiError:
    return ApiError(404, "ResourceNotFound", f"There is no {what}.")


def unsupported(feature: str) -> ApiError:
    """Something that commercetools can do and the sandbox cannot. Better refused than answered wrongly."""
    return ApiError(501, "SandboxNotImplemented", f"The sandbox does not support {feature}.")
