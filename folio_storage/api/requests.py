"""Reads a request's body, parameters and headers, or says what is wrong with them."""

import json
import re
from datetime import datetime
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import UnreadablePostError
from gunicorn.http.errors import ParseException
from rest_framework.request import Request

from folio_storage.api.errors import JSON, ApiError, bad_parameter
from folio_storage.gateway import runs_alone
from folio_storage.records import timestamps
from folio_storage.records.errors import shown
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json, types
from folio_storage.records.schema.documents import Document, value_at

LARGEST_SIGN_IN = 16 * 2**10


def size_in_words(size: int) -> str:
    return f"{size // 2**20} MiB" if size >= 2**20 else f"{size // 2**10} KiB"


def json_body(request: Request, limit: int = 0) -> Document:
    media_type = request.META.get("CONTENT_TYPE", "").partition(";")[0].strip().lower()
    if media_type not in ("", JSON):
        raise ApiError(f"Content-Type must be {JSON}, not {shown(media_type)}")
    data = _body(request, limit or settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
    try:
        body = exact_json.loads(data.decode("utf-8-sig"))
    except UnicodeDecodeError as fault:
        line, column = data.count(b"\n", 0, fault.start) + 1, fault.start - data.rfind(b"\n", 0, fault.start)
        raise ApiError(f"malformed JSON at {line}:{column}, it is not UTF-8") from None
    except json.JSONDecodeError as fault:
        raise ApiError(f"malformed JSON at {fault.lineno}:{fault.colno}") from None
    except exact_json.TooMuch as fault:
        raise ApiError(str(fault)) from None
    except ValueError:
        raise ApiError("malformed JSON, a number is too large") from None
    if not isinstance(body, dict):
        raise ApiError(f"malformed JSON at 1:1, the body must be an object, not {shown(body)}")
    return body


def integer_parameter(request: Request, name: str, default: int, *, lowest: int = 0, highest: int = 2**31 - 1) -> int:
    value = request.query_params.get(name)
    if value is None:
        return default
    if not (re.fullmatch(r"[0-9]{1,10}", value) and lowest <= int(value) <= highest):
        raise bad_parameter(name, f"{shown(value)} is not a whole number from {lowest} to {highest}")
    return int(value)


def choice_parameter(request: Request, name: str, *choices: str) -> str:
    """Returns a parameter that must be one of the choices. The first is the default."""
    value = request.query_params.get(name, choices[0])
    if value not in choices:
        raise bad_parameter(name, f"{shown(value)} is not one of {', '.join(choices)}")
    return value


def check_language(request: Request) -> None:
    value = request.query_params.get("lang", "en")
    if not re.fullmatch("[a-zA-Z]{2}", value):
        raise bad_parameter("lang", f"{shown(value)} is not two letters")


def uuid_parameter(name: str, value: str | None) -> UUID:
    if not types.is_uuid(value or ""):
        raise bad_parameter(name, f"{shown(value)} is not a UUID")
    return UUID(value)


def version_in_header(request: Request) -> int | None:
    value = request.META.get("HTTP_IF_MATCH", "*").strip()
    if value == "*":
        return None
    if not (tag := re.fullmatch(r'(?:W/)?"?([0-9]{1,10})"?', value)):
        raise ApiError(f"If-Match must be the record's ETag, not {shown(value)}")
    return int(tag[1])


def date_of_copy(resource: Resource[Any], document: Document) -> datetime | None:
    """When the record in a body had last been written, by its own metadata. FOLIO's modules are not held to it."""
    given = value_at(document, "metadata.updatedDate") if runs_alone() and resource.wire.has_metadata else None
    return timestamps.parse(given) if isinstance(given, str | int) else None


def _body(request: Request, limit: int) -> bytes:
    declared = request.META.get("CONTENT_LENGTH") or ""
    too_large = ApiError(f"the body is larger than {size_in_words(limit)}", 413)
    if declared.isdecimal() and int(declared) > limit:
        raise too_large
    # Gateways send bodies in chunks, with no length, and Django would take those for empty.
    chunked = not declared and request.META.get("wsgi.input_terminated")
    try:
        data: bytes = (request.META["wsgi.input"] if chunked else request._request).read(limit + 1)
    except (UnreadablePostError, OSError):
        raise ApiError("the body broke off") from None
    except ParseException:  # Its words would quote the body.
        raise ApiError("the body's chunks are malformed") from None
    if len(data) > limit:
        raise too_large
    return data
