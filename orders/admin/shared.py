"""What the pages of orders, lines, titles and pieces have in common."""

import contextlib
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from folio_storage.cql.search import Search
from folio_storage.database.expressions import condition
from folio_storage.records.errors import Refused, VersionConflict
from folio_storage.records.relations import steps_along
from folio_storage.staff.pages import RecordAdmin
from folio_storage.staff.wording import start_of
from orders.models.titles import PRODUCT_NUMBERS

ACTIVATION_NOTICE_DAYS = 30
PIECE_COLUMNS = ("record: Piece", "receivingStatus", "receiptDate", "receivedDate", "barcode", "locationId")


def runs_alone() -> bool:
    """Behind a gateway, mod-orders opens, closes, receives and claims, with effects on funds and inventory."""
    return settings.FOLIO_AUTH != "gateway"


def days_from_today(days: int) -> datetime:
    return start_of(timezone.localdate() + timedelta(days))


@contextlib.contextmanager
def reporting(request: HttpRequest, failure: str) -> Iterator[None]:
    """Turns a refusal into a message that starts with `failure`."""
    try:
        with transaction.atomic():
            yield
    except VersionConflict:
        messages.error(request, f"{failure}: someone else changed it just now. Please try again.")
    except Refused as refusal:
        messages.error(request, f"{failure}: {refusal}.")


class ChainAdmin(RecordAdmin):
    """Also finds an ISBN or ISSN, however it is hyphenated, and an ISBN in either length."""

    path_to_titles = ""

    def searched(self, search: Search, records: QuerySet[Any], text: str) -> QuerySet[Any]:
        if numbers := product_numbers(text):
            has_one = condition("{} && {}::text[]", PRODUCT_NUMBERS, numbers)
            model: Any = self.model
            found = records.filter(search.through(steps_along(model, self.path_to_titles), has_one))
            if found.exists():
                return found
        return super().searched(search, records, text)


def product_numbers(text: str) -> list[str]:
    number = re.sub(r"[-\s]", "", text.upper())
    if re.fullmatch("[0-9]{9}[0-9X]", number):
        stem = f"978{number[:9]}"
        return [number, stem + str(-sum(int(digit) * (3 if n % 2 else 1) for n, digit in enumerate(stem)) % 10)]
    if re.fullmatch("978[0-9]{10}", number):
        check = sum(int(digit) * n for n, digit in enumerate(number[3:12], 1)) % 11
        return [number, number[3:12] + "0123456789X"[check]]
    return [number] if re.fullmatch("[0-9]{7}[0-9X]|[0-9]{13}", number) else []
