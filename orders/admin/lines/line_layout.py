"""Where the fields of a line's form stand. What a book needs is at the top, and the rest is folded away."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from folio_storage.directory.reference_data import ISBN
from folio_storage.gateway import runs_alone
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at
from folio_storage.staff.forms.field_types import BriefList, reshaped
from folio_storage.staff.parts import Section, When, page_url
from orders.admin.lines.line_money import LineMoney
from orders.models import PoLine, PurchaseOrder
from orders.workflow.lines import prices, vendor_terms
from orders.workflow.lines.copies import ELECTRONIC, KINDS, PHYSICAL, UNIT_PRICES
from orders.workflow.work_lists import ONLINE_FORMATS

LABELS = {
    "cost.listUnitPrice": "price",
    "cost.quantityPhysical": "copies",
    "cost.listUnitPriceElectronic": "price, electronic",
    "cost.quantityElectronic": "copies, electronic",
}


def _within(outer: str, names: str) -> list[str]:
    return [f"{outer}.{name}" for name in names.split()]


PRINTED = _within("physical", "expectedReceiptDate materialType volumes")
ONLINE = _within(
    "eresource",
    "accessProvider expectedActivation userLimit resourceUrl materialType license.code "
    "license.reference activated trial",
)


def short_shape(shape: types.Object, line: PoLine | None) -> types.Object:
    numbers = (value_at(line.details, "productIds") or []) if line else []
    shares, places = (line.fund_distribution, line.locations) if line else ([], [])
    cost = line.cost if line else {}
    lists: dict[str, dict[str, Any]] = {
        "contributors": {"lead": "contributor", "plain_label": "Author", "several": "Several authors"},
        "details.productIds": {
            "lead": "productId",
            "plain_label": "ISBN",
            "several": "Several numbers",
            "is_plain": all(
                number.get("productIdType") in (None, ISBN) and not number.get("qualifier") for number in numbers
            ),
            "advice_url": page_url(PoLine, "number-advice", line=line.id if line else "", number=""),
            "scanned": "^97[89][0-9]{10}$",
        },
        "fundDistribution": {
            "lead": "fundId",
            "plain_label": "Fund",
            "several": "Several funds",
            "is_plain": all(_is_whole(share) and not share.get("expenseClassId") for share in shares),
        },
        "locations": {
            "lead": "locationId",
            "plain_label": "Location",
            "several": "Several locations",
            "is_plain": all(
                place.get(quantity, 0) == cost.get(quantity, 0) for place in places for quantity in UNIT_PRICES
            ),
        },
    }
    for path, options in lists.items():
        shape = reshaped(shape, path, partial(_brief, **options))
    for path, label in LABELS.items():
        shape = reshaped(shape, path, partial(replace, label=label))
    return shape


def sections(line: PoLine | None, order: PurchaseOrder | None, money: LineMoney | None) -> list[Section]:
    is_closed = line is not None and line.purchase_order.workflow_status == PurchaseOrder.Status.CLOSED
    closed = "The order is closed. Reopen it to change the price." if is_closed and runs_alone() else ""
    carried = money.note if money else ""
    book = ["titleOrPackage", "contributors", "details.productIds", *LABELS, "fundDistribution", "locations"]
    about = ["orderFormat", "publisher", "publicationDate", "edition", "acquisitionMethod", "rush"]
    (about if order else book).append("purchaseOrderId")
    cost = f"currency exchangeRate discount discountType additionalCost {'' if carried else prices.ESTIMATE}"
    return [
        Section("", book, f"{carried} {closed}".strip()),
        Section("Format, publisher and edition", about, folded=True),
        Section("Currency and discount", _within("cost", cost), folded=not (money and money.is_foreign)),
        Section(
            "Receiving and claims",
            "physical.expectedReceiptDate physical.materialType claimingActive claimingInterval checkinItems "
            "details.receivingNote details.isAcknowledged",
            folded=True,
        ),
        Section("Online access", ONLINE, folded=not (line and line.order_format in ONLINE_FORMATS)),
        Section(
            "Vendor", _within("vendorDetail", "vendorAccount referenceNumbers instructions noteFromVendor"), folded=True
        ),
        Section(
            "More",
            "poLineNumber receiptStatus paymentStatus requester selector donor details.subscriptionFrom "
            "details.subscriptionTo packagePoLineId isPackage cancellationRestriction physical.volumes "
            "poLineDescription description renewalNote tags.tagList customFields",
            folded=True,
        ),
    ]


def conditions(line: PoLine | None) -> dict[str, When]:
    """Returns the formats to which each input applies. A stored amount of the wrong kind stays, to be mended."""
    found: dict[str, When] = {}
    for own, other, paths in (PHYSICAL, ELECTRONIC, PRINTED), (ELECTRONIC, PHYSICAL, ONLINE):
        when = When("orderFormat", [name for name, kinds in KINDS.items() if own in kinds], keeps=True)
        found |= dict.fromkeys(paths, when)
        strays = [line.cost, *line.locations] if line and own not in KINDS[line.order_format] else []
        if not any(amounts.get(own) or amounts.get(UNIT_PRICES[own]) for amounts in strays):
            found[f"cost.{own}"] = replace(when, heir=f"cost.{other}")
            found[f"cost.{UNIT_PRICES[own]}"] = replace(when, heir=f"cost.{UNIT_PRICES[other]}")
            found[f"locations.{own}"] = when
    return found


def price_help(cost: Document, *, is_settled: bool) -> dict[str, str]:
    """Returns help that names the folded currency and discount, once the order is chosen and they are settled."""
    text = f"Each, in {cost['currency']}" if is_settled else "For one copy"
    if is_settled and (discount := cost.get("discount")):
        is_amount = cost.get("discountType") == "amount"
        text += ", before the discount" if is_amount else f", before {vendor_terms.percent(Decimal(discount))} off"
    return {f"cost.{price}": f"{text}." for price in UNIT_PRICES.values()}


def _brief(kind: types.List, **options: Any) -> BriefList:
    return BriefList(kind.item, label=kind.label, **options)


def _is_whole(share: Document) -> bool:
    return (share["distributionType"], share["value"]) == ("percentage", 100)
