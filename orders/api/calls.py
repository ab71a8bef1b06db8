"""The order module's calls that are not plain records: counters, timed jobs and PATCH."""

from django.http import HttpResponse
from rest_framework.request import Request

from folio_storage.api import calls
from folio_storage.api.calls import Call, Interface, interface_of
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.errors import ApiError, json_response
from folio_storage.api.okapi import fetch_record
from folio_storage.api.requests import integer_parameter, json_body, uuid_parameter
from folio_storage.api.viewsets import RecordViewSet
from folio_storage.events.outbox_call import OutboxViewSet
from folio_storage.records.actor import Operation
from folio_storage.records.errors import NotFound, rule_fault
from folio_storage.records.schema import types
from orders.api import custom_fields  # noqa: F401 - importing it adds its calls
from orders.resources import chain, configuration
from orders.services import instances, late_pieces, lists, numbers

MOST_NUMBERS = 10_000


class NumberViewSet(Endpoint):
    """Gives out numbers. That takes the permission to add what they number."""

    needs = Operation.CREATE

    def attempt(self) -> str:
        return f"unable to number {self.resource.plural}"

    def po_number(self, request: Request) -> HttpResponse:
        return json_response({"sequenceNumber": numbers.po_number_take()})

    def line_numbers(self, request: Request) -> HttpResponse:
        order_id = uuid_parameter("purchaseOrderId", request.query_params.get("purchaseOrderId"))
        return self._answer(numbers.line_numbers_take(order_id, self._count("poLineNumbers"), self.actor))

    def sequence_numbers(self, request: Request, id: str) -> HttpResponse:
        if not types.is_uuid(id):
            raise NotFound(rule_fault("title not found"))
        title_id = uuid_parameter("id", id)
        return self._answer(numbers.sequence_numbers_take(title_id, self._count("sequenceNumbers"), self.actor))

    def _count(self, name: str) -> int:
        return integer_parameter(self.request, name, 1, lowest=1, highest=MOST_NUMBERS)

    def _answer(self, taken: range) -> HttpResponse:
        return json_response({"sequenceNumbers": [str(number) for number in taken]})


class ClaimingViewSet(Endpoint):
    needs = Operation.UPDATE

    def process(self, request: Request) -> HttpResponse:
        late_pieces.pieces_mark_late(self.actor)
        return HttpResponse(content_type="text/plain")


class CleanupViewSet(Endpoint):
    needs = Operation.DELETE

    def clean_up(self, request: Request) -> HttpResponse:
        lists.batches_clean_up(self.actor)
        return HttpResponse(status=204)


class LineViewSet(RecordViewSet):
    def partial_update(self, request: Request, id: str) -> HttpResponse:
        line_id = uuid_parameter("id", id)
        replacement = instances.LINE_PATCH.clean(json_body(request)).get("replaceInstanceRef")
        if replacement is None:
            raise ApiError("ReplaceInstanceRef or Holdings is not present")
        instance_id = replacement["newInstanceId"]
        instance = fetch_record(request, f"/instance-storage/instances/{instance_id}")
        if instance is None:
            raise ApiError(f"newInstanceId {instance_id} names no instance in the inventory")
        instances.line_replace_instance(line_id, instance | {"id": instance_id}, replacement["holdings"], self.actor)
        return HttpResponse(status=204)


COUNT = types.Integer(1, default=1)
NUMBERS = types.Object({"sequenceNumbers": types.List(types.TEXT)})

calls.add(
    Call(
        "GET",
        "/orders-storage/po-number",
        "po_number",
        "Take an order number",
        200,
        types.Object({"sequenceNumber": types.TEXT}),
        viewset=NumberViewSet,
        takes_a_number=True,
        resource=chain.orders,
        interface=Interface("orders-storage.po-number", "2.0"),
        permission="orders-storage.po-number.get",
    ),
    Call(
        "GET",
        "/orders-storage/po-line-number",
        "line_numbers",
        "Take line numbers of an order",
        200,
        NUMBERS,
        viewset=NumberViewSet,
        takes_a_number=True,
        resource=chain.lines,
        parameters={"purchaseOrderId": types.Uuid(), "poLineNumbers": COUNT},
        interface=Interface("orders-storage.po-line-number", "2.0"),
        permission="orders-storage.po-line-number.get",
    ),
    Call(
        "GET",
        "/orders-storage/titles/{id}/sequence-numbers",
        "sequence_numbers",
        "Take piece numbers of a title",
        200,
        NUMBERS,
        viewset=NumberViewSet,
        takes_a_number=True,
        resource=chain.pieces,
        parameters={"sequenceNumbers": COUNT},
        interface=interface_of(chain.titles),
        permission="orders-storage.titles.sequence-number.get",
        former_permission="orders-storage.titles.sequence-numbers.get",
    ),
    Call(
        "POST",
        "/orders-storage/claiming/process",
        "process",
        "Mark overdue pieces late",
        200,
        viewset=ClaimingViewSet,
        resource=chain.pieces,
        interface=Interface("orders-storage.claiming", "1.0"),
        permission="orders-storage.claiming.process.execute",
        former_permission="orders-storage.claiming.process",
        every_hours=6,
    ),
    Call(
        "POST",
        "/orders-storage/batch-tracking/cleanup",
        "clean_up",
        "Delete batch records over a day old",
        204,
        viewset=CleanupViewSet,
        resource=configuration.batch_tracking,
        interface=interface_of(configuration.batch_tracking),
        permission="orders-storage.batch-tracking.cleanup.post",
        every_hours=24,
    ),
    Call(
        "POST",
        "/orders-storage/audit-outbox/process",
        "process",
        "Send the waiting audit events",
        200,
        viewset=OutboxViewSet,
        interface=Interface("orders-storage.audit-outbox", "1.0"),
        permission="orders-storage.audit-outbox.process.execute",
        former_permission="orders-storage.audit-outbox.process",
        every_hours=6,
    ),
    Call(
        "PATCH",
        "/orders-storage/po-lines/{id}",
        "partial_update",
        "Point a line at another instance",
        204,
        body=instances.LINE_PATCH,
        viewset=LineViewSet,
        resource=chain.lines,
        only_with="gateway",
        interface=interface_of(chain.lines),
        permission="orders-storage.po-lines.item.patch",
        uses={Interface("instance-storage", "11.0"): "inventory-storage.instances.item.get"},
    ),
)
