"""A large university library, written as files to load. The same scale always gives the same records."""

import csv
import json
import random
import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import accumulate, product
from pathlib import Path
from typing import Any

from acquisitions.reference_data import PURCHASE
from folio_storage.directory.reference_data import ISBN, PERSONAL_NAME

ORDERS = 25_000
LINES_PER_ORDER, PIECES_PER_TITLE, UNITS = 4, 5, 8
FUNDS, YEARS = 40, range(2020, 2027)
RARE_WORDS, TITLES_PER_RARE_WORD = 100, 5
STATUSES = {"Received": 70, "Expected": 20, "Late": 5, "Claim sent": 2, "Claim delayed": 2, "Unreceivable": 1}
START = datetime(2020, 1, 1, tzinfo=UTC)
SYLLABLES = [start + vowel for start in "bcdfghklmnprstv" for vowel in "aeiou"]


def id_of(kind: str, number: int) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_OID, f"{kind} {number}"))


def rare_word(number: int) -> str:
    return f"zy{SYLLABLES[number % 75]}x{SYLLABLES[number // 75]}"


def barcode(number: int) -> str:
    return f"B{number:06}"


def po_number(number: int) -> str:
    return str(100_000 + number)


@dataclass
class Library:
    scale: float

    def __post_init__(self) -> None:
        self.orders = round(ORDERS * self.scale)
        self.lines = self.orders * LINES_PER_ORDER
        self.pieces = self.lines * PIECES_PER_TITLE
        self.chance = random.Random(1)
        vocabulary = ["".join(parts) for length in (2, 3) for parts in product(SYLLABLES, repeat=length)]
        self.words = [word + "é" * (n % 50 == 49) for n, word in enumerate(self.chance.sample(vocabulary, 20_000))]
        self.weights = list(accumulate(1 / rank for rank in range(1, len(self.words) + 1)))  # Zipf's law.

    def write_parents(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        units = ({"id": id_of("unit", n), "name": f"Unit {n}", "protectRead": n % 2 == 0} for n in range(UNITS))
        _write(folder / "units.jsonl", units)
        _write(folder / "funds.jsonl", map(_fund, range(FUNDS)))
        _write(folder / "fiscal-years.jsonl", map(_fiscal_year, YEARS))
        _write(folder / "budgets.jsonl", (self._budget(fund, year) for fund, year in product(range(FUNDS), YEARS)))
        _write(folder / "purchase-orders.jsonl", map(self._order, range(self.orders)))
        with (folder / "po-lines.jsonl").open("w") as lines, (folder / "titles.jsonl").open("w") as titles:
            for line, title in map(self._line_and_title, range(self.lines)):
                print(json.dumps(line), file=lines)
                print(json.dumps(title), file=titles)

    def write_pieces(self, path: Path) -> None:
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, [*self.piece(0), "receivedDate", "barcode", "itemId"])
            writer.fieldnames = list(dict.fromkeys(writer.fieldnames))
            writer.writeheader()
            writer.writerows(map(self.piece, range(self.pieces)))

    def piece(self, number: int) -> dict[str, Any]:
        line, place = divmod(number, PIECES_PER_TITLE)
        (status,) = self.chance.choices(list(STATUSES), list(STATUSES.values()))
        piece = {
            "id": id_of("piece", number),
            "poLineId": id_of("line", line % self.lines),
            "titleId": id_of("title", line % self.lines),
            "format": "Physical",
            "receivingStatus": status,
            "sequenceNumber": place + 1,
            "enumeration": f"v.{place + 1}",
            "locationId": id_of("location", line % 30),
            "receiptDate": self._date(),
        }
        if status == "Received" or number % 10 == 0:
            piece |= {"barcode": barcode(number), "itemId": id_of("item", number)}
        return piece | {"receivedDate": self._date()} if status == "Received" else piece

    def _budget(self, fund: int, year: int) -> dict[str, Any]:
        parents = {"fundId": id_of("fund", fund), "fiscalYearId": id_of("year", year)}
        return parents | {"initialAllocation": round(150_000 * self.scale)}

    def _order(self, number: int) -> dict[str, Any]:
        return {
            "id": id_of("order", number),
            "poNumber": po_number(number),
            "vendor": id_of("vendor", self.chance.randrange(200)),
            "orderType": "Ongoing" if number % 5 == 0 else "One-Time",
            "workflowStatus": self.chance.choices(["Open", "Closed", "Pending"], [45, 45, 10])[0],
            "dateOrdered": self._date(),
            "acqUnitIds": _units(number),
            "metadata": self._metadata(),
        }

    def _line_and_title(self, number: int) -> tuple[dict[str, Any], dict[str, Any]]:
        order, place = divmod(number, LINES_PER_ORDER)
        name = self._phrase(self.chance.randint(2, 7))
        turn, rest = divmod(number, self.lines // (RARE_WORDS * TITLES_PER_RARE_WORD))
        if rest == 0 and turn < RARE_WORDS * TITLES_PER_RARE_WORD:
            name += f" {rare_word(turn % RARE_WORDS)}"
        product_ids = [{"productId": f"978{self.chance.randrange(10**10):010}", "productIdType": ISBN}]
        shared = {
            "poLineNumber": f"{po_number(order)}-{place + 1}",
            "contributors": [{"contributor": self._phrase(2).title(), "contributorNameTypeId": PERSONAL_NAME}],
            "publisher": self._phrase(2),
            "claimingActive": number % 5 == 0,
            "claimingInterval": 30,
            "metadata": self._metadata(),
        }
        line = {
            "id": id_of("line", number),
            "purchaseOrderId": id_of("order", order),
            "titleOrPackage": name,
            "acquisitionMethod": PURCHASE,
            "orderFormat": "Physical Resource",
            "source": "User",
            "rush": self.chance.random() < 0.05,
            "cost": {
                "currency": "USD",
                "listUnitPrice": self.chance.randrange(500, 20_000) / 100,
                "quantityPhysical": 5,
            }
            | ({"discount": 12.5} if number % 3 == 0 else {})
            | ({"currency": "EUR", "exchangeRate": 1.08} if number % 19 == 0 else {}),
            "details": {"productIds": product_ids},
            "physical": {"volumes": ["vol. 1", "vol. 2"] if number % 10 == 0 else []},
            "fundDistribution": _shares(number),
            "locations": [{"locationId": id_of("location", number % 30), "quantity": 5, "quantityPhysical": 5}],
        }
        title = {"id": id_of("title", number), "poLineId": line["id"], "title": name, "productIds": product_ids}
        return line | shared, title | shared | {"acqUnitIds": _units(order)}

    def _phrase(self, length: int) -> str:
        return " ".join(self.chance.choices(self.words, cum_weights=self.weights, k=length)).capitalize()

    def _date(self) -> str:
        return (START + timedelta(minutes=self.chance.randrange(7 * 365 * 1440))).isoformat()

    def _metadata(self) -> dict[str, str]:
        return {"createdDate": START.isoformat(), "updatedDate": self._date()}


def _fund(number: int) -> dict[str, Any]:
    return {"id": id_of("fund", number), "name": f"Fund {number}", "code": f"F{number}", "fundStatus": "Active"}


def _fiscal_year(year: int) -> dict[str, Any]:
    period = {"periodStart": f"{year}-01-01T00:00:00Z", "periodEnd": f"{year}-12-31T00:00:00Z"}
    return {"id": id_of("year", year), "name": str(year), "code": f"FY{year}", "currency": "USD"} | period


def _shares(line: int) -> list[dict[str, Any]]:
    """One line in eleven is split between two funds."""
    values = [60, 40] if line % 11 == 0 else [100]
    return [{"fundId": id_of("fund", (line + n) % FUNDS), "value": value} for n, value in enumerate(values)]


def _units(order: int) -> list[str]:
    """Half the orders have a unit, and half the units protect reading."""
    return [id_of("unit", order // 2 % UNITS)] if order % 2 else []


def _write(path: Path, records: Iterable[dict[str, Any]]) -> None:
    with path.open("w") as file:
        file.writelines(json.dumps(record) + "\n" for record in records)
