"""A believable small library, dated from today."""

import random
import uuid
from datetime import timedelta
from decimal import Decimal
from typing import Any

from acquisitions.models import Unit
from acquisitions.reference import PURCHASE
from acquisitions.resources import units
from folio_storage.directory.reference import ISBN, ISSN, PERSONAL_NAME
from folio_storage.directory.resources import names
from folio_storage.records import timestamps, writing
from folio_storage.records.actor import SYSTEM
from folio_storage.records.layout import Document
from orders.demo import catalogue
from orders.models import PoLine
from orders.resources import chain
from orders.services.numbers import po_number_take
from orders.workflow.product_numbers import isbn_13
from orders.workflow.receiving import pieces_expect

NAMESPACE = uuid.UUID("0b0f4f0e-6c55-4d2c-9d0e-7a1f5b3c9e21")
CLAIM_STATES = ["Late", "Claim sent", "Expected", "Claim delayed", "Unreceivable"]


def add_demo_records() -> None:
    if Unit.objects.filter(id=id_of("Humanities")).exists():
        return
    for name, fields in catalogue.UNITS.items():
        taken = Unit.objects.filter(name__iexact=name).exists()
        writing.create(units, {"id": id_of(name), "name": f"{name} (demo)" if taken else name} | fields, SYSTEM)
    for kind, entries in catalogue.NAMES.items():
        for name in entries:
            writing.create(names, {"id": id_of(name), "kind": kind, "name": name}, SYSTEM)
    library = Library()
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
    return timestamps.text(timestamps.now() + timedelta(days=from_today))


class Library:
    def __init__(self) -> None:
        self.chance = random.Random(1)

    def books(self, books: list[tuple[str, str]], unit: str, vendor: str, fund: str, location: str) -> None:
        for position, (title, author) in enumerate(books):
            status = ("Open", "Closed", "Open", "Pending", "Closed", "Open")[position % 6]
            due = -self.chance.randint(10, 330) if status == "Closed" else self.chance.choice([-40, -20, 2, 4, 6, 25])
            copies, price = self.chance.choice([1, 1, 2, 3]), Decimal(self.chance.randint(12, 70)) + Decimal("0.95")
            order = self.order(vendor, status, min(due - 30, -3), acqUnitIds=[id_of(unit)])
            line = self.line(
                order,
                title,
                fund,
                {"listUnitPrice": price, "quantityPhysical": copies, "poLineEstimatedPrice": price * copies},
                contributors=[{"contributor": author, "contributorNameTypeId": PERSONAL_NAME}],
                details={"productIds": [{"productId": self.isbn(), "productIdType": ISBN}]},
                locations=[{"locationId": id_of(location), "quantity": copies, "quantityPhysical": copies}],
                physical={"materialType": id_of("Book"), "expectedReceiptDate": day(due)},
                receiptStatus={"Open": "Awaiting Receipt", "Closed": "Fully Received"}.get(status),
                rush=position % 7 == 0,
            )
            if status != "Pending":
                state = "Received" if status == "Closed" else "Expected"
                self.pieces(line, [self.piece(due, state, location, copyNumber=f"c.{n + 1}") for n in range(copies)])

    def serial(self, position: int, title: str) -> None:
        renewal = {"isSubscription": True, "interval": 365, "renewalDate": day(20 + 35 * position)}
        order = self.order("Brightwater Subscriptions", "Open", -350, orderType="Ongoing", ongoing=renewal)
        price = Decimal(self.chance.randint(18, 90) * 10)
        line = self.line(
            order,
            title,
            "Serials",
            {"listUnitPrice": price, "quantityPhysical": 1, "poLineEstimatedPrice": price},
            details={
                "productIds": [{"productId": f"0000-{1000 + position}", "productIdType": ISSN}],
                "receivingNote": "Stamp the cover and shelve in the display rack." if position % 2 == 0 else None,
            },
            locations=[{"locationId": id_of("Periodicals room"), "quantity": 1, "quantityPhysical": 1}],
            physical={"materialType": id_of("Journal")},
            receiptStatus="Ongoing",
            checkinItems=True,
        )
        issues = []
        for number, due in enumerate(range(-330 + position, 100, 91 if position % 3 == 0 else 30), 1):
            state = "Expected" if due >= 0 else CLAIM_STATES[position % 5] if due > -62 else "Received"
            chronology = f"{timestamps.now() + timedelta(days=due):%b %Y}"
            issues.append(
                self.piece(due, state, "Periodicals room", enumeration=f"no. {number}", chronology=chronology)
            )
        self.pieces(line, issues)

    def database(self, position: int, title: str) -> None:
        vendor = "Cairn Digital" if title.startswith("Cairn") else "Tern Academic"
        is_live, is_trial, starts = position < 3, position >= 4, (-200 if position < 3 else 5 * position)
        renewal = {"isSubscription": True, "interval": 365, "renewalDate": day(starts + 230)}
        order = self.order(vendor, "Open", starts - 30, orderType="Ongoing", ongoing=renewal)
        price = Decimal(self.chance.randint(8, 60) * 100)
        line = self.line(
            order,
            title,
            "Databases",
            {"listUnitPriceElectronic": price, "quantityElectronic": 1, "poLineEstimatedPrice": price},
            orderFormat="Electronic Resource",
            eresource={"activated": is_live, "accessProvider": id_of(vendor)},
            locations=[{"locationId": id_of("Online"), "quantity": 1, "quantityElectronic": 1}],
            receiptStatus="Ongoing",
        )
        terms = {
            "activated": is_live,
            "trial": is_trial,
            "expected_activation": day(starts),
            "user_limit": 5 * (position + 1),
        }
        links = {"po_line_id": str(line.id), "access_provider": id_of(vendor), "license": id_of("Campus licence")}
        writing.create(chain.eresources, terms | links, SYSTEM)
        self.pieces(
            line,
            [self.piece(starts, "Received" if is_live else "Expected", "Online", format="Electronic", barcode=None)],
        )

    def order(self, vendor: str, status: str, placed: int, **fields: Any) -> Any:
        document: Document = {
            "poNumber": po_number_take(),
            "vendor": id_of(vendor),
            "orderType": "One-Time",
            "nextPolNumber": 2,
        }
        document["shipTo"] = id_of(catalogue.NAMES["address"][0])
        if status != "Pending":
            document |= {"workflowStatus": status, "approved": True, "dateOrdered": day(placed)}
        if status == "Closed":
            document["closeReason"] = {"reason": "Complete"}
        return writing.create(chain.orders, document | fields, SYSTEM)

    def line(self, order: Any, title: str, fund: str, cost: Document, **fields: Any) -> PoLine:
        document = {
            "purchaseOrderId": str(order.id),
            "poLineNumber": f"{order.po_number}-1",
            "titleOrPackage": title,
            "acquisitionMethod": PURCHASE,
            "orderFormat": "Physical Resource",
            "source": "User",
            "cost": cost | {"currency": "USD"},
            "fundDistribution": [{"fundId": id_of(fund), "value": 100}],
            "claimingActive": True,
            "claimingInterval": 14,
        }
        return writing.create(chain.lines, document | fields, SYSTEM)

    def piece(self, due: int, state: str, location: str, **fields: Any) -> Document:
        piece: Document = {
            "format": "Physical",
            "receivingStatus": state,
            "receiptDate": day(due),
            "locationId": id_of(location),
        }
        if state == "Received":
            piece |= {
                "receivedDate": day(due + self.chance.randint(0, 8)),
                "barcode": f"39{self.chance.randrange(10**10):010}",
            }
        elif state.startswith("Claim"):
            piece |= {"statusUpdatedDate": day(-6), "claimingInterval": 30}
        return piece | fields

    def pieces(self, line: PoLine, documents: list[Document]) -> None:
        pieces_expect(line.titles.get(), documents, SYSTEM)

    def isbn(self) -> str:
        return isbn_13(f"978000000{self.chance.randrange(1000):03}")
