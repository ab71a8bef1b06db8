"""The objects nested in orders, lines and titles, under their names on the wire."""

from django.core.validators import RegexValidator

from folio_storage.records.schema.types import Boolean, Choice, Integer, List, Number, Object, Text, Timestamp, Uuid

PO_NUMBER = RegexValidator("^[a-zA-Z0-9]{1,22}$", "1 to 22 letters and digits")
PO_LINE_NUMBER = RegexValidator("^[a-zA-Z0-9]{1,22}-[0-9]{1,3}$", "an order's number, a hyphen and up to 3 digits")
# Takes what FOLIO's own pattern does, without its endless backtracking on a long address.
URL = r"^(?:[a-z][\w-]+:[/a-z0-9%]|www[0-9]{0,3}\.|[a-z0-9.-]+\.[a-z]{2,4}/)[^\s<>]+$"

AMOUNT_OR_PERCENTAGE = ("amount", "percentage")
CREATE_INVENTORY = Choice(("Instance, Holding, Item", "Instance, Holding", "Instance", "None"))

FREE = Object({}, open=True, label="custom fields")
TAGS = Object({"tagList": List(Text(), label="tags")})

CLOSE_REASON = Object({"reason": Text(label="reason for closing"), "note": Text(label="note on closing")})
ONGOING = Object(
    {
        "interval": Integer(label="renewal interval (days)"),
        "isSubscription": Boolean(default=False, label="subscription"),
        "manualRenewal": Boolean(default=False),
        "notes": Text(label="renewal notes"),
        "reviewPeriod": Integer(label="review period (days)"),
        "renewalDate": Timestamp(),
        "reviewDate": Timestamp(),
    }
)

CLAIMS = List(Object({"claimed": Boolean(default=False), "sent": Timestamp(), "grace": Integer(label="grace (days)")}))
CONTRIBUTORS = List(
    Object(
        {
            "contributor": Text(label="name"),
            "contributorNameTypeId": Uuid("contributor name type", any_version=True, label="kind of name"),
        },
        required=("contributorNameTypeId",),
    )
)
PRODUCT_IDS = List(
    Object(
        {"productId": Text(label="number"), "productIdType": Uuid("identifier type", label="type"), "qualifier": Text()}
    ),
    label="product ids",
)
COST = Object(
    {
        "listUnitPrice": Number(label="unit price"),
        "listUnitPriceElectronic": Number(label="unit price, electronic"),
        "currency": Text(),
        "additionalCost": Number(),
        "discount": Number(),
        "discountType": Choice(AMOUNT_OR_PERCENTAGE, default="percentage"),
        "exchangeRate": Number(),
        "quantityPhysical": Integer(label="quantity"),
        "quantityElectronic": Integer(label="quantity, electronic"),
        "poLineEstimatedPrice": Number(label="estimated price"),
        "fyroAdjustmentAmount": Number(label="year-end adjustment"),
    },
    required=("currency",),
)
DETAILS = Object(
    {
        "receivingNote": Text(),
        "isAcknowledged": Boolean(default=False, label="receiving note must be acknowledged"),
        "isBinderyActive": Boolean(default=False, label="goes to the bindery"),
        "productIds": PRODUCT_IDS,
        "subscriptionFrom": Timestamp(),
        "subscriptionInterval": Integer(label="subscription interval (days)"),
        "subscriptionTo": Timestamp(),
    }
)
ERESOURCE = Object(
    {
        "activated": Boolean(default=False),
        "activationDue": Integer(label="days until activation"),
        "createInventory": CREATE_INVENTORY,
        "trial": Boolean(default=False),
        "expectedActivation": Timestamp(),
        "userLimit": Text(),
        "accessProvider": Uuid("vendor"),
        "license": Object(
            {
                "code": Text(label="licence code"),
                "description": Text(label="licence description"),
                "reference": Text(label="licence reference"),
            }
        ),
        "materialType": Uuid("material type"),
        "resourceUrl": Text(URL, "a web address", label="web address"),
    }
)
FUND_DISTRIBUTION = List(
    Object(
        {
            "fundId": Uuid("fund"),
            "code": Text("^[^:]+$", "a code without a colon"),
            "encumbrance": Uuid(hidden=True),
            "expenseClassId": Uuid("expense class"),
            "value": Number(label="share"),
            "distributionType": Choice(AMOUNT_OR_PERCENTAGE, default="percentage", label="as"),
        },
        required=("fundId", "distributionType", "value"),
    ),
    label="funds",
)
LOCATIONS = List(
    Object(
        {
            "locationId": Uuid("location"),
            "holdingId": Uuid(hidden=True),
            "quantity": Integer(hidden=True),
            "quantityPhysical": Integer(label="quantity"),
            "quantityElectronic": Integer(label="quantity, electronic"),
            "tenantId": Text(hidden=True),
        }
    )
)
PHYSICAL = Object(
    {
        "createInventory": CREATE_INVENTORY,
        "materialType": Uuid("material type"),
        "materialSupplier": Uuid("vendor"),
        "expectedReceiptDate": Timestamp(),
        "receiptDue": Timestamp(),
        "volumes": List(Text()),
    },
    required=("volumes",),
)
REFERENCE_NUMBER_TYPES = (
    "Vendor continuation reference number",
    "Vendor order reference number",
    "Vendor subscription reference number",
    "Vendor internal number",
    "Vendor title number",
)
VENDOR_DETAIL = Object(
    {
        "instructions": Text(label="instructions to the vendor"),
        "noteFromVendor": Text(),
        "vendorAccount": Text(),
        "referenceNumbers": List(
            Object(
                {
                    "refNumber": Text(label="number"),
                    "refNumberType": Choice(REFERENCE_NUMBER_TYPES, label="type"),
                    "vendorDetailsSource": Choice(("OrderLine", "InvoiceLine"), hidden=True),
                }
            )
        ),
    }
)
PAYMENT_TERMS = Object(
    {
        "totalPrice": Number(),
        "prepaymentTerm": Integer(),
        "startingFiscalYearId": Uuid("fiscal year"),
        "fiscalYearDistributions": List(
            Object({"fiscalYearId": Uuid("fiscal year"), "fundDistributions": FUND_DISTRIBUTION})
        ),
    },
    required=("totalPrice", "prepaymentTerm", "startingFiscalYearId"),
)
