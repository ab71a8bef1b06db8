"""A valid new record of each resource, with whatever parents it needs."""

from decimal import Decimal

from tests.support.api import new_id

PURCHASE = "df26d81b-9d63-4ff8-bf41-49bf75cfa70e"
LINE = {
    "acquisitionMethod": PURCHASE,
    "cost": {"currency": "EUR", "discountType": "percentage"},
    "orderFormat": "Physical Resource",
    "source": "User",
    "titleOrPackage": "Tide tables",
}

SAMPLES = {
    "custom-fields": lambda api: {"name": f"Shelf {new_id()}", "type": "TEXTBOX_SHORT", "entityType": "po_line"},
    "purchase-orders": lambda api: {"poNumber": new_id()[:8], "vendor": new_id(), "notes": ["Two\nlines"]},
    "po-lines": lambda api: LINE | {"purchaseOrderId": lambda: add(api, "purchase-orders")["id"]},
    "titles": lambda api: {"title": "Harbour pilot", "poLineId": lambda: add(api, "po-lines", isPackage=True)["id"]},
    "order-invoice-relns": lambda api: {
        "purchaseOrderId": lambda: add(api, "purchase-orders")["id"],
        "invoiceId": new_id(),
    },
    "routing-lists": lambda api: {
        "name": new_id(),
        "userIds": [new_id()],
        "poLineId": lambda: add(api, "po-lines")["id"],
    },
    "prefixes": lambda api: {"name": new_id(), "deprecated": True},
    "suffixes": lambda api: {"name": new_id(), "description": "Gifts"},
    "reasons-for-closure": lambda api: {"reason": f"Flooded {new_id()}"},
    "order-template-categories": lambda api: {"name": new_id()},
    "order-templates": lambda api: {
        "templateName": new_id(),
        "hiddenFields": {"rush": True},
        "cost": {"currency": "EUR"},
    },
    "settings": lambda api: {"key": new_id(), "value": "007"},
    "export-history": lambda api: {
        "exportJobId": new_id(),
        "exportType": "EDIFACT",
        "exportDate": "2026-01-05T09:30:00.000+00:00",
    },
    "batch-tracking": lambda api: {"totalRecords": 3},
    "units": lambda api: {"name": f"Maps {new_id()}", "description": "Sheet maps and atlases", "protectRead": False},
    "organizations": lambda api: {
        "name": f"Quay Books {new_id()}",
        "code": new_id(),
        "status": "Active",
        "discountPercent": Decimal("12.5"),
        "emails": [{"value": "orders@quay.example", "isPrimary": True, "language": "eng"}],
        "edi": {"vendorEdiCode": "0142948"},
    },
    "funds": lambda api: {"name": f"Maps {new_id()}", "code": new_id(), "fundStatus": "Active", "ledgerId": new_id()},
    "fiscal-years": lambda api: {
        "name": f"Year {new_id()}",
        "code": new_id(),
        "periodStart": "2026-01-01T00:00:00.000+00:00",
        "periodEnd": "2026-12-31T00:00:00.000+00:00",
    },
    "budgets": lambda api: {
        "name": new_id(),
        "budgetStatus": "Active",
        "fundId": lambda: add(api, "funds")["id"],
        "fiscalYearId": lambda: add(api, "fiscal-years")["id"],
        "initialAllocation": 1000,
    },
    "locations": lambda api: {"name": f"Annex {new_id()}", "code": new_id(), "isActive": True},
    "material-types": lambda api: {"name": f"globe {new_id()}", "source": "local"},
    "memberships": lambda api: {"userId": new_id(), "acquisitionsUnitId": lambda: add(api, "units")["id"]},
    "acquisition-methods": lambda api: {"value": f"Bequest {new_id()}", "deprecated": True},
    "eresources": lambda api: {"trial": True, "user_limit": 5, "expected_activation": "2026-03-01T10:00:00.000Z"},
    "pieces": lambda api: piece_on(api, add(api, "po-lines"), displaySummary="v. 2"),
    "instance-relationship-types": lambda api: {"name": f"sequel {new_id()}", "code": {"marc": [785, None]}},
}


def title_of(api, line):
    (title,) = api.rows("titles", f"poLineId=={line['id']}")
    return title


def piece_on(api, line, /, **fields):
    return {"format": "Physical", "poLineId": line["id"], "titleId": title_of(api, line)["id"]} | fields


def sample(api, resource, /, **fields):
    """A parent is made only if none is given."""
    return {name: value() if callable(value) else value for name, value in (SAMPLES[resource](api) | fields).items()}


def add(api, resource, /, **fields):
    return api.create(resource, sample(api, resource, **fields))
