"""What every endpoint shares: who may call it, and how it refuses."""

from typing import Any, NoReturn

from django.core.exceptions import TooManyFieldsSent
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from folio_storage.api import errors
from folio_storage.api.authentication import ActorAuthentication, refuse_other_sites
from folio_storage.api.database_words import with_database_words
from folio_storage.api.requests import check_language
from folio_storage.database.faults import limit_passed
from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Duplicate, Refused
from folio_storage.records.resource import Resource
from folio_storage.transfer.pull import protocol

OPERATIONS = {
    "GET": Operation.READ,
    "HEAD": Operation.READ,
    "POST": Operation.CREATE,
    "PUT": Operation.UPDATE,
    "PATCH": Operation.UPDATE,
    "DELETE": Operation.DELETE,
}
VERBS = {Operation.READ: "get", Operation.CREATE: "add", Operation.UPDATE: "update", Operation.DELETE: "delete"}
HOW_TO_SIGN_IN = (
    'POST {"username": …, "password": …} to /authn/login-with-expiry, '
    "and send the folioAccessToken cookie back, or its value as X-Okapi-Token."
)


class Endpoint(ViewSet):
    resource: Resource[Any] = None  # type: ignore[assignment]
    needs: Operation | None = None  # The permission on the resource, where the method does not imply it.
    metadata_class = None
    authentication_classes = [ActorAuthentication]

    @property
    def actor(self) -> Actor:
        return self.request.user  # type: ignore[return-value]

    @property
    def operation(self) -> Operation:
        return self.needs or OPERATIONS.get(self.request.method or "", Operation.READ)

    def attempt(self) -> str:
        if self.action == "list":
            return f"unable to list {self.resource.plural}"
        return f"unable to {VERBS[self.operation]} {self.resource.noun}"

    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        """Replaces content negotiation, since `Accept` is never a reason to refuse."""
        if (request.method or "").lower() in self.action_map:
            if self.operation != Operation.READ:
                refuse_other_sites(request)
            self.check_permissions(request)
            check_language(request)
            puller = request.META.get("HTTP_X_PULLED_INTO")
            if puller and puller == protocol.fingerprint():
                raise errors.ApiError(protocol.IS_ITSELF, 409)

    def check_permissions(self, request: Request) -> None:
        if self.actor is None:
            raise exceptions.NotAuthenticated
        request._request.actor = self.actor  # type: ignore[attr-defined]
        if not self.resource.permits(self.actor, self.operation):
            raise errors.ApiError(f"forbidden: it takes the permission to {self.operation} {self.resource.plural}", 403)

    def options(self, request: HttpRequest, *args: object, **kwargs: object) -> NoReturn:
        raise exceptions.MethodNotAllowed("OPTIONS")

    @property
    def allowed_methods(self) -> list[str]:
        return [method.upper() for method in self.action_map]

    def finalize_response(self, request: Request, response: Any, *args: object, **kwargs: object) -> Any:
        if not response.streaming and response.status_code != 204:
            response["Content-Length"] = len(response.content)
        return response

    def handle_exception(self, exc: Exception) -> Any:
        match exc:
            case exceptions.MethodNotAllowed():
                return HttpResponse(status=405, headers={"Allow": ", ".join(self.allowed_methods)})
            case exceptions.NotAuthenticated():
                return self._unauthorized()
            case errors.ApiError():
                return errors.text_response(f"{self.attempt()} -- {exc}", exc.status)
            case Refused():
                return self.refuse(exc)
            case TooManyFieldsSent():
                return errors.text_response(f"{self.attempt()} -- there are too many parameters", 400)
            case DatabaseError() if reason := limit_passed(exc):
                return errors.text_response(f"{self.attempt()} -- {reason}", 400)
        raise exc

    def refuse(self, refusal: Refused) -> HttpResponseBase:
        if isinstance(refusal, Duplicate) and self.resource and not runs_alone():
            refusal = with_database_words(self.resource, refusal)
        on_post, on_put = self.resource.errors.conflict_status if self.resource else (400, 400)
        return errors.refusal_response(refusal, self.attempt(), on_post if self.request.method == "POST" else on_put)

    def _unauthorized(self) -> HttpResponse:
        attempt = f"unable to create {self.resource.plural}" if self.action == "create" else self.attempt()
        response = errors.text_response(f"{attempt} -- unauthorized\n{HOW_TO_SIGN_IN}", 401)
        response["WWW-Authenticate"] = "Bearer"
        return response
