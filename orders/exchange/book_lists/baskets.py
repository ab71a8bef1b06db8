"""Gathers a list's rows into baskets: one for each order number, or else for each vendor and order date."""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.source import squashed
from orders.exchange.book_lists.books import ORDER, Book, day_of, fitted
from orders.workflow.receiving.receipts import Arrival
from orders.workflow.statuses import Status


@dataclass
class Basket:
    order: Document  # Its fields, by path, from the first row that gives each.
    vendor_name: str  # As the list spells it.
    books: list[Book] = field(default_factory=list)
    first_arrival: str | None = None
    has_arrivals: bool = False

    @property
    def number(self) -> str:
        return str(self.order.get("poNumber", ""))

    @property
    def day(self) -> date | None:
        return day_of(self.order)

    @property
    def is_ordered(self) -> bool:
        return self.order.get("workflowStatus", Status.OPEN if self.has_arrivals else Status.PENDING) != Status.PENDING

    def keys(self) -> list[str]:
        """What the ids of its lines are made from. After its own come those of the steps that a row goes through."""
        vendor = squashed(self.vendor_name)
        has_status = self.order.get("workflowStatus", Status.PENDING) != Status.PENDING
        keys = (self.number.casefold(), self.day and f"{vendor}/{self.day}", has_status and f"{vendor}/ordered")
        return list(dict.fromkeys([*(key for key in keys if key), f"{vendor}/", "/"]))

    def status(self) -> Document:
        """What opens its order. One with no date of its own was not placed after it was approved, or had come."""
        if not self.is_ordered:
            return {}
        day = self.order.get("dateOrdered") or self.order.get("approvalDate") or self.first_arrival
        return {"workflowStatus": self.order.get("workflowStatus", Status.OPEN.value)} | (
            {"dateOrdered": day} if day else {}
        )


class Baskets:
    def __init__(self) -> None:
        self.by_key: dict[object, Basket] = {}
        self._typed: dict[str, str] = {}  # Each order number that was made to fit, with its spelling in the list.

    def add(self, book: Book, order: Document, vendor_name: str, arrival: Arrival | None) -> None:
        typed = order.get("poNumber")
        if typed and not types.is_uuid(typed):
            order["poNumber"] = self._fitted(typed)
        key = (
            str(order["poNumber"]).casefold()
            if typed
            else (order.get("vendor"), day_of(order), order.get("workflowStatus"))
        )
        if key not in self.by_key:
            self.by_key[key] = Basket({}, vendor_name)
            if typed and order["poNumber"] != typed.removesuffix(".0"):
                problem = (
                    f"{shown(typed)} became {order['poNumber']}, as an order number has up to 22 letters and digits"
                )
                book.notes += (rule_fault(problem, path=f"{ORDER}poNumber"),)
                order["notes"] = [*order.get("notes", ()), f"Its number in the list was {typed}"]
        basket = self.by_key[key]
        self._take_fields(basket, book, order)
        if not book.faults:
            basket.books.append(book)
            basket.has_arrivals |= arrival is not None
            basket.first_arrival = min(filter(None, (basket.first_arrival, arrival and arrival.day)), default=None)

    def _fitted(self, typed: str) -> str:
        number = fitted(typed)
        if self._typed.setdefault(number.casefold(), _plainly(typed)) == _plainly(typed):
            return number
        return fitted(typed, is_taken=True)

    def _take_fields(self, basket: Basket, book: Book, order: Document) -> None:
        for path, value in order.items():
            first: Any = basket.order.setdefault(path, value)
            if path == "notes":
                basket.order[path] = list(dict.fromkeys(map(str, (*first, *value))))
            elif first == value or path == "poNumber" or (path == "dateOrdered" and day_of(order) == basket.day):
                continue
            elif path == "vendor":
                problem = f"is not that of the earlier rows of order {basket.number}"
                book.faults.append(rule_fault(problem, path=ORDER + path))
                return
            else:
                problem = "differs from that of the order's earlier rows, which was kept"
                book.notes += (rule_fault(problem, path="ordered" if path == "dateOrdered" else ORDER + path),)


def _plainly(number: str) -> str:
    """`PO 12` and `po-12` are one number, and `1-23` and `12-3` are two."""
    return "-".join(re.findall(r"\d+|[^\W\d_]+", number.removesuffix(".0").casefold()))
