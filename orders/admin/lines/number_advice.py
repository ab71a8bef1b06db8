"""What a line's page says about an ISBN, as it is typed and once it is saved."""

from collections.abc import Iterator, Sequence

from django.http import HttpRequest
from django.utils.html import format_html, format_html_join

from folio_storage.directory.reference_data import ISSN
from folio_storage.records.actor import Operation
from folio_storage.records.schema.documents import Document, value_at
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from orders.models import PoLine
from orders.workflow.lines import on_order, product_numbers

# In a tab of its own, as the form may be half filled in.
LINK = '<a class="folio-link" href="{}" target="_blank">{}</a>'


def about_typed(request: HttpRequest) -> str:
    text = request.GET.get("number", "").replace("\x00", "").strip()
    number = {"productId": text, "productIdType": product_numbers.type_of(text)}
    advice = _advice(request, [number], request.GET.get("line", ""))
    return format_html_join("", "<p>{}</p>", ([sentence] for sentence in advice))


def about_saved(request: HttpRequest, line: PoLine, before: Document) -> list[str]:
    numbers = product_numbers.added(value_at(line.details, "productIds"), value_at(before, "details.productIds"))
    return list(_advice(request, numbers, str(line.id)))


def _advice(request: HttpRequest, numbers: Sequence[Document], own_id: str) -> Iterator[str]:
    actor = actor_of(request)
    digits = [product_numbers.digits_of(number["productId"]) for number in numbers]
    found = on_order.lines_with(digits, actor) if actor.may(Operation.READ, PoLine) else {}
    for number, key in zip(numbers, digits, strict=True):
        if product_numbers.is_mistyped(number):
            kind = "ISSN" if number.get("productIdType") == ISSN else "ISBN"
            lengths = (8,) if kind == "ISSN" else (10, 13)
            why = "its check digit is wrong" if len(key) in lengths else "count its digits"
            yield format_html("{} is not a valid {}: {}.", number["productId"], kind, why)
        if lines := [line for line in found.get(key, ()) if str(line.id) != own_id]:
            links = format_html_join(", ", LINK, ((page_url(line), line) for line in lines[: on_order.MOST_NAMED]))
            more = f" and {len(lines) - on_order.MOST_NAMED} more" if len(lines) > on_order.MOST_NAMED else ""
            verb = "may be" if product_numbers.is_mistyped(number) else "is"
            yield format_html("{} {} already on order: {}{}.", number["productId"], verb, links, more)
