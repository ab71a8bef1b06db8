"""The order module's calls that are not plain records: counters and timed jobs."""

from django.http import HttpResponse
from rest_framework.request import Request

from folio_storage.api.endpoint import Endpoint
from folio_storage.api.errors import json_response
from folio_storage.api.requests import integer_parameter, uuid_parameter
from folio_storage.api.routes import add_route
from folio_storage.records import types
from folio_storage.records.actor import Operation
from folio_storage.records.errors import NotFound, rule_fault
from orders.resources import chain, configuration
from orders.services import claiming, housekeeping, numbers

MOST_NUMBERS = 10_000


class NumberViewSet(Endpoint):
    """Taking a number needs the permission to add what it numbers."""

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
        claiming.pieces_mark_late(self.actor)
        return HttpResponse(content_type="text/plain")


class CleanupViewSet(Endpoint):
    needs = Operation.DELETE

    def clean_up(self, request: Request) -> HttpResponse:
        housekeeping.batches_clean_up(self.actor)
        return HttpResponse(status=204)


add_route("/orders-storage/po-number", NumberViewSet, chain.orders, get="po_number")
add_route("/orders-storage/po-line-number", NumberViewSet, chain.lines, get="line_numbers")
add_route("/orders-storage/titles/{id}/sequence-numbers", NumberViewSet, chain.pieces, get="sequence_numbers")
add_route("/orders-storage/claiming/process", ClaimingViewSet, chain.pieces, post="process")
add_route("/orders-storage/batch-tracking/cleanup", CleanupViewSet, configuration.batch_tracking, post="clean_up")
