"""What is wrong with a record, however it came to be stored."""

import functools
from collections.abc import Iterator, Sequence
from decimal import Decimal, localcontext

from folio_storage.records.changes import Change, R
from folio_storage.records.errors import Fault, rule_fault, shown
from folio_storage.records.layout import Column
from folio_storage.records.models import Record
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days, types
from folio_storage.records.schema.documents import Document
from orders.models import Piece, PoLine, Title
from orders.workflow.lines import copies, prices, product_numbers

BELIEVABLE_YEARS = range(1800, 2200)
LARGEST_AMOUNT = 10**15
AMOUNTS = (*copies.UNIT_PRICES.values(), *copies.UNIT_PRICES, "additionalCost", "discount", "exchangeRate")
KIND_NAMES = {copies.PHYSICAL: "physical", copies.ELECTRONIC: "electronic"}
PRICE_CODES = {"listUnitPrice": "costUnitPriceInvalid", "listUnitPriceElectronic": "costUnitPriceElectronicInvalid"}


def line_problems(line: PoLine) -> list[Fault]:
    details = line.details or {}
    problems = [*_cost_problems(line.cost), *_copy_problems(line)]
    if not problems:  # Shares are judged by the price.
        problems += _share_problems(line.fund_distribution, line.cost)
    problems += _location_problems(line)
    problems += _claiming_problems(line)
    problems += date_problems(line)
    problems += _future_receipt(line, "receipt_date")
    start, end = (days.day_or_none(details.get(name)) for name in ("subscriptionFrom", "subscriptionTo"))
    if start and end and end < start:
        problem = "is before the subscription starts"
        problems.append(rule_fault(problem, code="endsBeforeStart", path="details.subscriptionTo"))
    return problems


def title_problems(title: Title) -> list[Fault]:
    problems = [*_claiming_problems(title), *date_problems(title)]
    start, end = days.day_or_none(title.subscription_from), days.day_or_none(title.subscription_to)
    if start and end and end < start:
        problems.append(rule_fault("is before the subscription starts", code="endsBeforeStart", path="subscriptionTo"))
    return problems


def piece_problems(piece: Piece) -> list[Fault]:
    problems = [*date_problems(piece), *_future_receipt(piece, "received_date")]
    if piece.claiming_interval is not None and piece.claiming_interval < 1:
        problems.append(rule_fault("must be at least 1", code="notPositive", path="claimingInterval"))
    return problems


def date_problems(record: Record) -> Iterator[Fault]:
    for column, member in _date_fields(type(record)):
        value = getattr(record, column.attname)
        if value and member:
            value = value.get(member)
        if not value:
            continue
        year = int(value[:4]) if member else value.year
        if year not in BELIEVABLE_YEARS:
            problem = f"is in the year {year}: check it"
            yield rule_fault(problem, code="unlikelyYear", path=f"{column.name}.{member}".rstrip("."))


def used_twice(records: Sequence[R], column: str) -> list[R]:
    """Returns the records whose text in that column another record has too, whatever its case."""
    records = [record for record in records if getattr(record, column)]
    if not records:
        return []
    texts = [getattr(record, column) for record in records]
    stored = by_folded_text(type(records[0])._default_manager.all(), column, texts)
    own_ids = {record.id for record in records}
    earlier, twice = set(), []
    for record in records:
        text = getattr(record, column)
        if text.casefold() in earlier or any(other not in own_ids for other, _ in stored.get(text, ())):
            twice.append(record)
        earlier.add(text.casefold())
    return twice


def taken_values(changes: Sequence[Change[R]], column: str, noun: str, advice: str = "") -> list[Fault]:
    return [
        rule_fault(
            f"{shown(getattr(record, column))} is on another {noun}{advice}",
            code="notUnique",
            path=resource_for(type(record)).wire_name(column),
            record_id=record.id,
        )
        for record in used_twice([change.record for change in changes if change.alters(column)], column)
    ]


def copies_in_words(count: int) -> str:
    return "1 copy" if count == 1 else f"{count} copies"


def _cost_problems(cost: Document) -> Iterator[Fault]:
    if not prices.is_currency(cost["currency"]):
        problem = f"must be a currency's code, such as USD, EUR or GBP, not {shown(cost['currency'])}"
        yield rule_fault(problem, code="unknownCurrency", path="cost.currency")
    negative = [name for name in AMOUNTS if cost.get(name, 0) < 0]
    for name in negative:
        yield rule_fault("cannot be negative", code=PRICE_CODES.get(name, "negative"), path=f"cost.{name}")
    too_large = [name for name in AMOUNTS if cost.get(name, 0) >= LARGEST_AMOUNT]
    yield from (rule_fault("is too large to be right", code="tooLarge", path=f"cost.{name}") for name in too_large)
    scanned = {name: kind for name in AMOUNTS if (kind := product_numbers.kind_of(str(cost.get(name))))}
    for name, kind in scanned.items():
        yield rule_fault(f"looks like {kind}", code="productNumber", path=f"cost.{name}")
    if negative or too_large or scanned:
        return
    if cost.get("discount", 0) > (prices.list_price(cost) if cost.get("discountType") == "amount" else 100):
        yield rule_fault("is more than the list price", code="discountTooLarge", path="cost.discount")
    elif prices.price_of(cost) < 0:
        yield rule_fault("cannot be negative", code="negative", path=f"cost.{prices.ESTIMATE}")


def _share_problems(shares: list[Document], cost: Document) -> Iterator[Fault]:
    wrong = [position for position, share in enumerate(shares) if share["value"] <= 0]
    for position in wrong:
        yield rule_fault("must be more than 0", code="notPositive", path=f"fundDistribution[{position}].value")
    if wrong or not shares:
        return
    price, currency = prices.price_of(cost), cost["currency"]
    with localcontext(prec=prices.EXACT):
        percent = sum(Decimal(share["value"]) for share in shares if share["distributionType"] == "percentage")
        amount = sum(Decimal(share["value"]) for share in shares if share["distributionType"] == "amount")
        covered = prices.rounded(price * percent / 100 + amount, currency)
    if not amount and percent != 100:
        problem = f"must have shares that add up to 100%, not {percent:f}%"
        yield rule_fault(problem, code="sharesMismatch", path="fundDistribution")
    elif amount and covered != price:
        sums = f"{prices.in_currency(price, currency)}, not {prices.figure(covered, currency)}"
        problem = f"must have shares that add up to the price, {sums}"
        yield rule_fault(problem, code="sharesMismatch", path="fundDistribution")


def _copy_problems(line: PoLine) -> Iterator[Fault]:
    for quantity, kind in KIND_NAMES.items():
        count = line.cost.get(quantity, 0)
        path = f"cost.{quantity}"
        if quantity not in copies.KINDS[line.order_format]:
            if count > 0:
                yield rule_fault(f"must be empty, as this format has no {kind} copies", code="notInFormat", path=path)
        elif count == 0:
            yield rule_fault("must be at least 1", code=f"zeroCostQty{kind.title()}", path=path)
    if copies.has_piece_per_copy(line) and copies.ordered_copies(line).total() > copies.MOST_PIECES_PER_LINE:
        problem = f"is more than the {copies.MOST_PIECES_PER_LINE:,} copies that a line can expect"
        yield rule_fault(problem, code="tooManyPieces", path=f"cost.{next(iter(copies.KINDS[line.order_format]))}")


def _location_problems(line: PoLine) -> Iterator[Fault]:
    for position, location in enumerate(line.locations):
        counts = {quantity: location.get(quantity, 0) for quantity in KIND_NAMES}
        for quantity, count in counts.items():
            if count < 0:
                yield rule_fault("cannot be negative", code="negative", path=f"locations[{position}].{quantity}")
        if len(line.locations) > 1 and not any(counts.values()):
            quantity = next(iter(copies.KINDS[line.order_format]))
            problem = "is needed where there are several locations"
            yield rule_fault(problem, code="required", path=f"locations[{position}].{quantity}")
    for quantity, kind in KIND_NAMES.items():
        held = sum(max(location.get(quantity, 0), 0) for location in line.locations)
        ordered = max(line.cost.get(quantity, 0), 0)
        if held > ordered:
            named = copies_in_words(held).replace(" ", f" {kind} ")
            problem = f"hold {named}, but the line orders {ordered}"
            yield rule_fault(problem, code=f"{kind}LocCostQtyMismatch", path="locations")


def _claiming_problems(record: PoLine | Title) -> Iterator[Fault]:
    if record.claiming_active and (record.claiming_interval or 0) < 1:
        yield rule_fault("must be at least 1 for “Claim if late”", code="notPositive", path="claimingInterval")
    elif (record.claiming_interval or 0) < 0:
        yield rule_fault("cannot be negative", code="negative", path="claimingInterval")


def _future_receipt(record: PoLine | Piece, column: str) -> Iterator[Fault]:
    if (received := getattr(record, column)) and days.day_of(received) > days.from_today():
        yield rule_fault("cannot be in the future", code="inFuture", path=resource_for(type(record)).wire_name(column))


@functools.cache
def _date_fields(model: type[Record]) -> list[tuple[Column, str]]:
    """Each column that is a date, and each member of a nested object that is one."""
    fields = []
    for column in resource_for(model).layout.columns:
        members = column.type.members if isinstance(column.type, types.Object) else {"": column.type}
        fields += [(column, name) for name, kind in members.items() if isinstance(kind, types.Timestamp)]
    return fields
