"""Okapi's `_tenant` interface. The work is done before the answer, so every job is complete."""

import logging
from typing import Any

from django.db import transaction
from django.http import HttpResponse
from rest_framework.request import Request

from folio_storage.api import calls
from folio_storage.api.calls import Call, Interface
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.errors import ApiError, json_response
from folio_storage.api.requests import json_body, uuid_parameter
from folio_storage.records.errors import NotFound, rule_fault
from folio_storage.records.schema.types import TEXT, Boolean, List, Object, Uuid
from folio_storage.server.first_start import install_tenant
from folio_storage.tenants import schemas
from folio_storage.tenants.models import TenantJob, TenantState
from folio_storage.transfer.demo import RealLibrary, load_demo
from folio_storage.transfer.reference_data import load_reference_data

PARAMETERS = List(Object({"key": TEXT, "value": TEXT}, ("key",)))
ATTRIBUTES = Object({"module_from": TEXT, "module_to": TEXT, "purge": Boolean(), "parameters": PARAMETERS})
JOB = Object(
    {"id": Uuid(), "tenant": TEXT, "tenantAttributes": ATTRIBUTES, "complete": Boolean(), "messages": List(TEXT)}
)

logger = logging.getLogger("folio_storage.serve")


class TenantViewSet(Endpoint):
    def attempt(self) -> str:
        return "unable to manage the tenant"

    def check_permissions(self, request: Request) -> None:
        if not request.META.get("HTTP_X_OKAPI_TENANT"):  # A purge must never fall on the default tenant by omission.
            raise ApiError("X-Okapi-Tenant must be set")

    def install(self, request: Request) -> HttpResponse:
        attributes = ATTRIBUTES.clean(json_body(request))
        tenant = schemas.current_tenant()
        if attributes.get("purge"):
            schemas.drop_schema(tenant)
            return HttpResponse(status=204)
        if "module_from" in attributes and "module_to" not in attributes:
            if tenant in schemas.tenant_names():
                TenantState.objects.update_or_create(defaults={"is_disabled": True})
            return HttpResponse(status=204)
        wanted = {
            parameter["key"] for parameter in attributes["parameters"] if parameter.get("value", "").lower() == "true"
        }
        with transaction.atomic(), schemas.use_tenant(tenant):
            is_first = "module_from" not in attributes or tenant not in schemas.tenant_names()
            install_tenant(tenant)
            TenantState.objects.update(is_disabled=False)
            load_reference_data(standard=is_first, optional="loadReference" in wanted)
            if is_first and "loadSample" in wanted:
                try:
                    load_demo()
                except RealLibrary as fault:  # Refusing would keep the module from being enabled.
                    logger.warning("%s", fault)
            job = TenantJob.objects.create(attributes=attributes)
        response = json_response(self._document(job), 201)
        response["Location"] = f"/_/tenant/{job.id}"
        return response

    def show_job(self, request: Request, id: str) -> HttpResponse:
        return json_response(self._document(self._job(id)))

    def forget_job(self, request: Request, id: str) -> HttpResponse:
        self._job(id).delete()
        return HttpResponse(status=204)

    def _job(self, job_id: str) -> TenantJob:
        wanted = uuid_parameter("id", job_id)
        if schemas.current_tenant() not in schemas.tenant_names():
            raise NotFound(rule_fault(f"Tenant not found {schemas.current_tenant()}"))
        if not (job := TenantJob.objects.filter(id=wanted).first()):
            raise NotFound(rule_fault(f"Job not found {wanted}"))
        return job

    def _document(self, job: TenantJob) -> dict[str, object]:
        tenant = schemas.current_tenant()
        return {"id": job.id, "tenant": tenant, "tenantAttributes": job.attributes, "complete": True, "messages": []}


SHARED: dict[str, Any] = {"viewset": TenantViewSet, "interface": Interface("_tenant", "2.0"), "only_with": "gateway"}
calls.add(
    Call("POST", "/_/tenant", "install", "Create, upgrade, disable or purge a tenant", 201, JOB, ATTRIBUTES, **SHARED),
    Call("GET", "/_/tenant/{id}", "show_job", "Get a tenant job", 200, JOB, **SHARED),
    Call("DELETE", "/_/tenant/{id}", "forget_job", "Forget a tenant job", 204, **SHARED),
)
