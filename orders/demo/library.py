"""The demo's orders, which are made, opened and received as staff would do it."""

import copy
import itertools
import random
from datetime import timedelta
from decimal import Decimal
from typing import Any

from acquisitions.models import Vendor
from acquisitions.reference_data import PURCHASE
from folio_storage.cql.standard_numbers import isbn_13
from folio_storage.directory.reference_data import ISBN, ISSN
from folio_storage.records.actor import SYSTEM
from folio_storage.records.changes import R
from folio_storage.records.resource import Resource
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.demo import catalogue
from orders.demo.lists import id_of
from orders.models import Dispatch, Eresource, Piece, PoLine, PurchaseOrder
from orders.resources import chain
from orders.workflow.funds import fiscal_years
from orders.workflow.ordering import life_cycle, order_changes
from orders.workflow.receiving import serials
from orders.workflow.receiving.patterns import Pattern

BOOK_ORDERS = [("Open", 3), ("Closed", 1), ("Open", 1), ("Pending", 2), ("Closed", 4), ("Open", 2)]  # With their lines.
CLAIM_STATES = ["Late", "Claim sent", "Expected", "Claim delayed", "Unreceivable"]


def day(from_today: int) -> str:
    return days.text(days.from_today(from_today))


class Library:
    def __init__(self) -> None:
        self.chance = random.Random(1)
        self.ids = {name: id_of(name) for entries in catalogue.NAMES.values() for name in entries}
        self.work = Work(SYSTEM, has_rules=True, is_forgiving=True)  # A real library may have its names or barcodes.

    def books(self, books: list[tuple[str, str]], unit: str, vendor: str, fund: str, location: str) -> None:
        remaining = iter(enumerate(books))
        for status, size in itertools.cycle(BOOK_ORDERS):
            if not (own := list(itertools.islice(remaining, size))):
                return
            due = -self.chance.randint(10, 330) if status == "Closed" else self.chance.choice([-40, -20, 2, 4, 6, 25])
            placed = "Pending" if status == "Pending" else "Open"
            order = self.order(vendor, placed, min(due - 30, -3), acqUnitIds=[id_of(unit)])
            physical = {"materialType": self.ids["Book"], "expectedReceiptDate": day(due if placed == "Open" else 45)}
            common = {"locations": [{"locationId": self.ids[location]}], "physical": physical}
            lines = [self.book(order, book, vendor, fund, rush=position % 7 == 0, **common) for position, book in own]
            self.place(order)
            pieces = [piece for line in lines for piece in line.pieces.order_by("sequence_number")]
            if status == "Closed":
                self.bring_up_to_date(dict.fromkeys(pieces, "Received"))
                with steps.doing(self.work):
                    life_cycle.order_close(order.id, life_cycle.COMPLETE, "", self.work)
            elif due < 0:  # A part delivery.
                self.bring_up_to_date(dict.fromkeys(pieces[: len(pieces) // 2], "Received"))

    def book(self, order: PurchaseOrder, book: tuple[str, str], vendor: str, fund: str, **fields: Any) -> PoLine:
        title, author = book
        _, _, currency, discount, *_ = catalogue.TERMS[vendor]
        currency = catalogue.WITHOUT_A_RATE.get(title, currency)
        copies, price = self.chance.choice([1, 1, 2, 3]), Decimal(self.chance.randint(12, 70)) + Decimal("0.95")
        cost = {"listUnitPrice": price, "quantityPhysical": copies, "discount": discount, "currency": currency}
        return self.draft_line(
            order,
            title,
            fund,
            cost | {"exchangeRate": catalogue.EXCHANGE_RATES.get(currency)},
            contributors=[{"contributor": author}],
            details={"productIds": [{"productId": self.isbn(), "productIdType": ISBN}]},
            **copy.deepcopy(fields),
        )

    def serial(self, position: int, title: str) -> None:
        renewal = {"isSubscription": True, "interval": 365, "renewalDate": day(20 + 35 * position)}
        year = fiscal_years.year_on(days.from_today(35 * position - 345))  # A term is paid from the year it starts in.
        terms = {"orderType": "Ongoing", "ongoing": renewal, "fiscalYearId": year and str(year.id)}
        order = self.order("Brightwater Subscriptions", "Open", -350, **terms)
        line = self.line(
            order,
            title,
            "Serials",
            {"listUnitPrice": Decimal(self.chance.randint(18, 90) * 10), "quantityPhysical": 1},
            details={
                "productIds": [{"productId": f"0000-{1000 + position}", "productIdType": ISSN}],
                "receivingNote": "Stamp the cover and shelve in the display rack." if position % 2 == 0 else None,
                "subscriptionFrom": day(35 * position - 345),
                "subscriptionTo": day(35 * position + 19),
            },
            locations=[{"locationId": self.ids["Periodicals room"]}],
            physical={"materialType": self.ids["Journal"]},
            checkinItems=True,
        )
        frequency, count = ("Quarterly", 5) if position % 3 == 0 else ("Monthly", 15)
        first = days.from_today(position - 330)
        number = (first.month - 1) // (3 if frequency == "Quarterly" else 1) + 1
        pattern = Pattern(first, frequency, first_number=number, first_volume=12 + 7 * position, restarts=True)
        with steps.doing(self.work):
            serials.run_add(line.titles.get(), pattern, count, self.work)
        past = line.pieces.filter(days.before("receipt_date", days.from_today())).order_by("sequence_number")
        late = set(past.filter(days.on_or_after("receipt_date", days.from_today(-62))))
        self.bring_up_to_date({piece: CLAIM_STATES[position % 5] if piece in late else "Received" for piece in past})

    def database(self, position: int, title: str) -> None:
        vendor = "Cairn Digital" if title.startswith("Cairn") else "Tern Academic"
        is_live, is_trial, starts = position < 3, position >= 4, (-200 if position < 3 else 5 * position)
        renewal = {"isSubscription": True, "interval": 365, "renewalDate": day(starts + 230)}
        order = self.order(vendor, "Open", starts - 30, orderType="Ongoing", ongoing=renewal)
        terms = {"trial": is_trial, "expectedActivation": day(starts), "userLimit": 5 * (position + 1)}
        line = self.line(
            order,
            title,
            "Databases",
            {"listUnitPriceElectronic": Decimal(self.chance.randint(8, 60) * 100), "quantityElectronic": 1},
            orderFormat="Electronic Resource",
            eresource=terms | {"accessProvider": id_of(vendor)},
            locations=[{"locationId": self.ids["Online"]}],
        )
        self.bring_up_to_date({piece: "Received" for piece in line.pieces.all() if is_live})
        with steps.doing(self.work):
            access = {"activated": is_live, "license": id_of("Campus licence")}
            steps.amend(Eresource.objects.filter(po_line_id=line.id), access, self.work)

    def order(self, vendor: str, status: str, placed: int, **fields: Any) -> PurchaseOrder:
        """Adds an order. One that is to be open gets its date, and is opened once it has its line."""
        document = {"vendor": id_of(vendor), "orderType": "One-Time", "shipTo": id_of(catalogue.NAMES["address"][0])}
        document |= {} if status == "Pending" else {"dateOrdered": day(placed)}
        if status == "Closed":
            fields = {"workflowStatus": status, "closeReason": {"reason": life_cycle.COMPLETE}} | fields
        return self.add(chain.orders, document | fields)

    def line(self, order: PurchaseOrder, title: str, fund: str, cost: Document, **fields: Any) -> PoLine:
        """Adds an order's only line."""
        line = self.draft_line(order, title, fund, cost, **fields)
        self.place(order)
        return line

    def draft_line(self, order: PurchaseOrder, title: str, fund: str, cost: Document, **fields: Any) -> PoLine:
        document = {
            "purchaseOrderId": str(order.id),
            "titleOrPackage": title,
            "acquisitionMethod": PURCHASE,
            "orderFormat": "Physical Resource",
            "source": "User",
            "cost": {"currency": "USD"} | cost,
            "fundDistribution": [{"fundId": id_of(fund)}],
            "claimingActive": True,
            "claimingInterval": 14,
        }
        return self.add(chain.lines, document | fields)

    def place(self, order: PurchaseOrder) -> None:
        """Opens an order that has its date. It went to the vendor that day, unless that was only just now."""
        order.refresh_from_db()
        if not (order.date_ordered and order.workflow_status == PurchaseOrder.Status.PENDING):
            return
        with steps.doing(self.work):
            life_cycle.order_open(order.id, self.work)
        if days.day_of(order.date_ordered) < days.from_today(-5):
            Dispatch.objects.create(
                order_id=order.id,
                kind=Dispatch.Kind.ORDER,
                way=Dispatch.Way.SERVER,
                vendor_id=order.vendor,
                contents=order_changes.contents_of([order.id])[order.id],
                recipient=Vendor.objects.get(id=str(order.vendor)).email,
                sent_by=str(SYSTEM.username),
                sent_date=order.date_ordered + timedelta(hours=14),
                has_gone=True,
            )

    def piece(self, due: int, state: str, location: str, **fields: Any) -> Document:
        piece = {"format": "Physical", "receiptDate": day(due), "locationId": id_of(location)}
        return piece | self._in_state(state, due) | fields

    def pieces(self, line: PoLine, documents: list[Document]) -> None:
        for document in documents:
            self.add(chain.pieces, document | {"titleId": str(line.titles.get().id)})

    def bring_up_to_date(self, states: dict[Piece, str]) -> None:
        """Receives, claims or writes off each, as of a few days after it was due."""
        changes = []
        for piece, state in states.items():
            due = ((days.day_or_none(piece.receipt_date) or days.from_today()) - days.from_today()).days
            no_barcode = {"barcode": None} if piece.format == Piece.Format.ELECTRONIC else {}
            changes.append(storage.amended(piece, self._in_state(state, due) | no_barcode))
        with steps.doing(self.work):
            steps.save(chain.pieces, changes, self.work)

    def add(self, resource: Resource[R], document: Document) -> R:
        with steps.doing(self.work):
            return steps.create(resource, document, self.work)

    def isbn(self) -> str:
        return isbn_13(f"978000000{self.chance.randrange(1000):03}")

    def _in_state(self, state: str, due: int) -> Document:
        fields: Document = {"receivingStatus": state}
        if state == "Received":
            received, barcode = min(due + self.chance.randint(0, 8), 0), self.chance.randrange(10**10)
            fields |= {"receivedDate": day(received), "barcode": f"39{barcode:010}"}
        elif state.startswith("Claim"):
            fields |= {"statusUpdatedDate": day(max(due, -6)), "claimingInterval": 30}
        return fields
