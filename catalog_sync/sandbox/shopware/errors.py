"""Shopware's error documents. Status, code, pointer and parameters are Shopware's; the wording is ours."""

from http import HTTPStatus
from typing import Any

Problem = dict[str, Any]

BLANK = "c1051bb4-d103-4f74-8988-acbcafc7fdc3"
NULL = "ad32d13f-c3d4-423b-909a-857b961eb720"
TOO_LONG = "d94b19cc-114f-4f44-9cc4-4138e80a87b9"
WRONG_TYPE = "ba785a8c-82cb-4283-967c-3cf342181b40"
TOO_LOW = "76454e69-502c-46c5-9643-f447d837c4d5"
NOT_A_TIME = "1a9da513-2640-4f84-9b6a-4d99dcddc628"
MISSING_KEY = "2fa2158c-2a7f-484b-98aa-975522539ff8"
NO_SUCH_CHOICE = "8e179f1b-97aa-4560-a02f-2a8b42e49df7"
CONSTRAINT = "FRAMEWORK__WRITE_CONSTRAINT_VIOLATION"
MALFORMED = "FRAMEWORK__WRITE_MALFORMED_INPUT"


class ApiError(Exception):
    """Ends a request with an error response."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(problems[0]["detail"])
        self.status = int(problems[0]["status"])
        self.problems = problems


class Invalid(Exception):
    """A value that fails validation. Each of `below` leads from the field to an offending part."""

    def __init__(self, code: str, detail: str, *below: str) -> None:
        super().__init__(detail)
        self.code, self.detail, self.below = code, detail, below or ("",)


def refusal(status: int, code: str, detail: str, pointer: str = "", /, **parameters: object) -> ApiError:
    problem: Problem = {
        "status": str(status),
        "code": code,
        "title": HTTPStatus(status).phrase,
        "detail": detail,
        "meta": {"parameters": parameters or []},
    }
    if pointer:
        problem["source"] = {"pointer": pointer}
    return ApiError(problem)


def violation(code: str, detail: str, pointer: str) -> Problem:
    return {
        "code": code,
        "status": "400",
        "detail": detail,
        "template": detail,
        "meta": {"parameters": []},
        "source": {"pointer": pointer},
    }


def crash(detail: str, code: str = "0") -> ApiError:
    """An exception that Shopware does not catch. It names no row."""
    return ApiError({"code": code, "status": "500", "title": "Internal Server Error", "detail": detail})


def integrity_error(number: int, detail: str) -> ApiError:
    return crash(f"SQLSTATE[23000]: Integrity constraint violation: {number} {detail}", str(number))


def invalid_id(value: object) -> ApiError:
    return refusal(400, "FRAMEWORK__INVALID_UUID", f"Not a valid UUID: {value}", input=value)


def unsupported(feature: str) -> ApiError:
    """Something that Shopware can do and the sandbox cannot. Better refused than answered wrongly."""
    return refusal(501, "SANDBOX__NOT_IMPLEMENTED", f"The sandbox does not support {feature}.")
