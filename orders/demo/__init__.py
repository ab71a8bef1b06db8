"""A believable small library, dated from today. Its orders are made, opened and received as staff would do it."""

import random
import uuid
from decimal import Decimal
from typing import Any

from acquisitions.models import Unit
from acquisitions.reference import PURCHASE
from acquisitions.resources import units
from folio_storage.directory.reference import ISBN, ISSN
from folio_storage.directory.resources import names
from folio_storage.records import days, working, writing
from folio_storage.records.actor import SYSTEM
from folio_storage.records.changes import R
from folio_storage.records.layout import Document
from folio_storage.records.resource import Resource
from folio_storage.records.workflow import Work
from orders.demo import catalogue
from orders.models import Eresource, Piece, PoLine, PurchaseOrder
from orders.resources import chain
from orders.workflow import ordering, serials
from orders.workflow.patterns import Pattern
from orders.workflow.product_numbers import isbn_13

NAMESPACE = uuid.UUID("0b0f4f0e-6c55-4d2c-9d0e-7a1f5b3c9e21")
CLAIM_STATES = ["Late", "Claim sent", "Expected", "Claim delayed", "Unreceivable"]


def add_demo_records() -> None:
    if Unit.objects.filter(id=id_of("Humanities")).exists():
        return
    library = Library()
    for name, fields in catalogue.UNITS.items():
        taken = Unit.objects.filter(name__iexact=name).exists()
        library.add(units, {"id": id_of(name), "name": f"{name} (demo)" if taken else name} | fields)
    for kind, entries in catalogue.NAMES.items():
        for name in entries:
            library.add(names, {"id": id_of(name), "kind": kind, "name": name})
    library.books(catalogue.HUMANITIES, "Humanities", "Alder & Finch Booksellers", "Humanities books", "Main stacks")
    library.books(catalogue.SCIENCES, "Sciences", "Tern Academic", "Science books", "Science library")
    library.books(
        catalogue.RARE, "Special Collections", "Quayside Antiquarian", "Friends' endowment", "Rare books vault"
    )
    for position, title in enumerate(catalogue.SERIALS):
        library.serial(position, title)
    for position, title in enumerate(catalogue.DATABASES):
        library.database(position, title)


def id_of(name: str) -> str:
    return str(uuid.uuid5(NAMESPACE, name))


def day(from_today: int) -> str:
    return days.text(days.from_today(from_today))


class Library:
    def __init__(self) -> None:
        self.chance = random.Random(1)
        self.work = Work(SYSTEM, has_rules=True, is_forgiving=True)  # A real library may have its names or barcodes.

    def books(self, books: list[tuple[str, str]], unit: str, vendor: str, fund: str, location: str) -> None:
        for position, (title, author) in enumerate(books):
            status = ("Open", "Closed", "Open", "Pending", "Closed", "Open")[position % 6]
            due = -self.chance.randint(10, 330) if status == "Closed" else self.chance.choice([-40, -20, 2, 4, 6, 25])
            copies, price = self.chance.choice([1, 1, 2, 3]), Decimal(self.chance.randint(12, 70)) + Decimal("0.95")
            placed = "Pending" if status == "Pending" else "Open"
            order = self.order(vendor, placed, min(due - 30, -3), acqUnitIds=[id_of(unit)])
            line = self.line(
                order,
                title,
                fund,
                {"listUnitPrice": price, "quantityPhysical": copies},
                contributors=[{"contributor": author}],
                details={"productIds": [{"productId": self.isbn(), "productIdType": ISBN}]},
                locations=[{"locationId": id_of(location)}],
                physical={"materialType": id_of("Book"), "expectedReceiptDate": day(due if placed == "Open" else 45)},
                rush=position % 7 == 0,
            )
            if status == "Closed":
                self.bring_up_to_date(dict.fromkeys(line.pieces.order_by("sequence_number"), "Received"))
                with working.doing(self.work):
                    ordering.order_close(order.id, "Complete", "", self.work)

    def serial(self, position: int, title: str) -> None:
        renewal = {"isSubscription": True, "interval": 365, "renewalDate": day(20 + 35 * position)}
        order = self.order("Brightwater Subscriptions", "Open", -350, orderType="Ongoing", ongoing=renewal)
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
            locations=[{"locationId": id_of("Periodicals room")}],
            physical={"materialType": id_of("Journal")},
            checkinItems=True,
        )
        frequency, count = ("Quarterly", 5) if position % 3 == 0 else ("Monthly", 15)
        first = days.from_today(position - 330)
        number = (first.month - 1) // (3 if frequency == "Quarterly" else 1) + 1
        pattern = Pattern(first, frequency, first_number=number, first_volume=12 + 7 * position, restarts=True)
        with working.doing(self.work):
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
            locations=[{"locationId": id_of("Online")}],
        )
        self.bring_up_to_date({piece: "Received" for piece in line.pieces.all() if is_live})
        with working.doing(self.work):
            access = {"activated": is_live, "license": id_of("Campus licence")}
            working.amend(Eresource.objects.filter(po_line_id=line.id), access, self.work)

    def order(self, vendor: str, status: str, placed: int, **fields: Any) -> PurchaseOrder:
        """One that is to be open has its date, and is opened once it has its line."""
        document = {"vendor": id_of(vendor), "orderType": "One-Time", "shipTo": id_of(catalogue.NAMES["address"][0])}
        document |= {} if status == "Pending" else {"dateOrdered": day(placed)}
        if status == "Closed":
            fields = {"workflowStatus": status, "closeReason": {"reason": "Complete"}} | fields
        return self.add(chain.orders, document | fields)

    def line(self, order: PurchaseOrder, title: str, fund: str, cost: Document, **fields: Any) -> PoLine:
        document = {
            "purchaseOrderId": str(order.id),
            "titleOrPackage": title,
            "acquisitionMethod": PURCHASE,
            "orderFormat": "Physical Resource",
            "source": "User",
            "cost": cost | {"currency": "USD"},
            "fundDistribution": [{"fundId": id_of(fund)}],
            "claimingActive": True,
            "claimingInterval": 14,
        }
        line = self.add(chain.lines, document | fields)
        order.refresh_from_db()
        if order.date_ordered and order.workflow_status == PurchaseOrder.Status.PENDING:
            with working.doing(self.work):
                ordering.order_open(order.id, self.work)
        return line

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
            changes.append(writing.amended(piece, self._in_state(state, due) | no_barcode))
        with working.doing(self.work):
            working.save(chain.pieces, changes, self.work)

    def add(self, resource: Resource[R], document: Document) -> R:
        with working.doing(self.work):
            return working.create(resource, document, self.work)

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
