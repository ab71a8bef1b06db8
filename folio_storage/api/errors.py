"""Every refusal, in the status and shape that FOLIO's clients expect."""

from collections.abc import Iterable

from django.http import HttpResponse

from folio_storage.records import errors
from folio_storage.records.errors import Fault, Kind
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document

TEXT = "text/plain; charset=utf-8"
JSON = "application/json"
CODES = {
    Kind.MISSING: "jakarta.validation.constraints.NotNull.message",
    Kind.PATTERN: "jakarta.validation.constraints.Pattern.message",
    Kind.MINIMUM: "jakarta.validation.constraints.DecimalMin.message",
}


class ApiError(Exception):
    """A refusal that is answered as text: `unable to <do what was asked> -- <reason>`."""

    def __init__(self, reason: str, status: int = 400) -> None:
        super().__init__(reason)
        self.status = status


def bad_parameter(name: str, reason: str) -> ApiError:
    return ApiError(f"malformed parameter '{name}', {reason}")


def text_response(message: str, status: int) -> HttpResponse:
    return HttpResponse(message.encode(errors="backslashreplace"), status=status, content_type=TEXT)


def json_response(body: object, status: int = 200) -> HttpResponse:
    return HttpResponse(exact_json.dumps(body), status=status, content_type=JSON)


def errors_response(faults: Iterable[Fault], status: int = 422, code: str = "-1") -> HttpResponse:
    entries = [error_entry(fault, code) for fault in faults]
    return json_response({"errors": entries, "total_records": len(entries)}, status)


def error_entry(fault: Fault, code: str = "-1") -> Document:
    message, key, value = fault.wording or (str(fault), fault.path, _parameter_value(fault.value))
    parameters = [{"key": key, "value": value}] if key else []
    return {"message": message, "type": "1", "code": CODES.get(fault.kind, code), "parameters": parameters}


def refusal_response(refusal: errors.Refused, attempt: str, conflict_status: int = 400) -> HttpResponse:
    match refusal:
        case errors.Invalid():
            if unreadable := [fault for fault in refusal.faults if fault.kind is Kind.TYPE]:
                return text_response(f"{attempt} -- {errors.Invalid(*unreadable)}", 400)
            return errors_response(refusal.faults)
        case errors.RuleBroken():
            return errors_response(refusal.faults, code=refusal.code)
        case errors.NotFound():
            return text_response(str(refusal), 404)
        case errors.Forbidden():
            return text_response(f"{attempt} -- forbidden: {refusal}", 403)
        case errors.VersionConflict():
            return text_response(f"version conflict: {refusal}", 409)
        case errors.StillReferenced():
            return text_response(f"{attempt} -- constraint violation: {refusal}", 400)
        case errors.Duplicate() | errors.MissingParent() if conflict_status == 422:
            return errors_response(refusal.faults)
    return text_response(f"{attempt} -- {refusal}", 400)


def unique_field_response(entity: str, field: str, fault: Fault) -> HttpResponse:
    """One JSON error sent as text, which is where mod-orders looks for the code."""
    body = {
        "message": f"Field {field} must be unique: {fault}",
        "code": f"uniqueField{entity}{field}Error",
        "parameters": [{"key": "field", "value": field}, {"key": "entity", "value": entity}],
    }
    return text_response(exact_json.dumps(body), 400)


def _parameter_value(value: object) -> str:
    return value[:1000].encode(errors="backslashreplace").decode() if isinstance(value, str) else errors.shown(value)
