"""Refusals. Each carries its HTTP status, and the API answers it as problem+json."""

from typing import ClassVar


class ServiceError(Exception):
    """Raised with one argument: a sentence for the caller."""

    status: ClassVar[int] = 400
    code: ClassVar[str] = "bad_request"
    headers: ClassVar[dict[str, str]] = {}


class Unauthorized(ServiceError):
    status, code = 401, "unauthorized"
    headers = {"WWW-Authenticate": "Bearer"}


class Forbidden(ServiceError):
    status, code = 403, "forbidden"


class NotFound(ServiceError):
    status, code = 404, "not_found"


class NoSolution(ServiceError):
    status, code = 409, "no_solution"


class NewerFormat(ServiceError):
    status, code = 409, "newer_format"


class TooLarge(ServiceError):
    status, code = 413, "too_large"


class UnsupportedEncoding(ServiceError):
    status, code = 415, "unsupported_encoding"
    headers = {"Accept-Encoding": "gzip, deflate"}


class Unprocessable(ServiceError):
    """A fault that has no place in the body. For those that have, raise `InvalidProblem`."""

    status, code = 422, "invalid_request"


class KeyReused(Unprocessable):
    code = "idempotency_key_reused"


class TooManyJobs(ServiceError):
    status, code = 429, "too_many_jobs"
    headers = {"Retry-After": "10"}


class Unavailable(ServiceError):
    status, code = 503, "unavailable"
    headers = {"Retry-After": "5"}


class CannotStart(Exception):
    """A setting or the database keeps the service from starting. The message is for the operator."""
