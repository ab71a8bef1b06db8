"""What the demo library has before it orders: units, staff, vendors, funds and places."""

import uuid
from decimal import ROUND_CEILING, Decimal

from dateutil.relativedelta import relativedelta
from django.contrib.auth.models import Group

from acquisitions.models import FiscalYear, LibraryDetails, Unit
from acquisitions.resources import budgets, fiscal_years, library_details, memberships, units
from folio_storage.accounts.models import User
from folio_storage.directory.lookup import ids_named
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from orders.demo import catalogue
from orders.workflow.funds.balances import balances_of

NAMESPACE = uuid.UUID("0b0f4f0e-6c55-4d2c-9d0e-7a1f5b3c9e21")
MONTHS_INTO_THE_YEAR = 8


def id_of(name: str) -> str:
    return str(uuid.uuid5(NAMESPACE, name))


def add_people(work: Work) -> None:
    """Adds the units and staff. The users have no password until a superuser gives them one."""
    for name, fields in catalogue.UNITS.items():
        taken = Unit.objects.filter(name__iexact=name).exists()
        steps.create(units, {"id": id_of(name), "name": f"{name} (demo)" if taken else name} | fields, work)
    for username, (group, own_units) in catalogue.STAFF.items():
        if not User.objects.filter(username__iexact=username).exists():
            user = User.objects.create_user(username, is_staff=True)
            user.groups.set(Group.objects.filter(name=group))
            for unit in own_units:
                steps.create(memberships, {"userId": str(user.id), "acquisitionsUnitId": id_of(unit)}, work)


def add_lists(work: Work) -> dict[str, str]:
    """Returns the id of each name. A location or material type that is there already is used as it is."""
    if not LibraryDetails.objects.exists():
        steps.create(library_details, {"id": str(LibraryDetails.ID), **catalogue.LIBRARY}, work)
    ids = {}
    for kind, entries in catalogue.NAMES.items():
        resource = registry.referred_resource(kind)
        stored = ids_named(kind, entries, work.actor) if kind in ("location", "material type") else {}
        for name in entries:
            if name not in stored:
                fields = _vendor(name) if kind == "vendor" else {} if resource else {"kind": kind}
                steps.create(resource or names, {"id": id_of(name), "name": name} | fields, work)
            ids[name] = str(stored[name][0]) if name in stored else id_of(name)
    return ids


def add_years(work: Work) -> None:
    """Adds this year and the last, placed so that this one is well under way whenever the demo is made."""
    if FiscalYear.objects.exists():
        return
    start = days.from_today().replace(day=1) - relativedelta(months=MONTHS_INTO_THE_YEAR)
    for first in start - relativedelta(years=1), start:
        last = first + relativedelta(years=1, days=-1)
        name = str(first.year) if first.year == last.year else f"{first.year}/{last:%y}"
        period = {"periodStart": days.text(first), "periodEnd": days.text(last)}
        steps.create(fiscal_years, {"name": name, "code": f"FY{last.year}", "currency": "USD"} | period, work)


def allocate(work: Work) -> None:
    """Gives the funds their allocations. It comes last, as those follow from what has been ordered."""
    for year in FiscalYear.objects.all():
        by_fund = balances_of(year).by_fund
        for fund, percentage in catalogue.ALLOCATIONS.items():
            if used := by_fund[uuid.UUID(id_of(fund))].used:
                amount = (used * percentage / 100 / 50).quantize(Decimal(1), ROUND_CEILING) * 50
                budget = {"fundId": id_of(fund), "fiscalYearId": str(year.id), "initialAllocation": amount}
                steps.create(budgets, budget, work)


def _vendor(name: str) -> Document:
    street, town, currency, discount, delivery_days, claiming_days = catalogue.TERMS[name]
    account = f"HCL-{int(id_of(name)[:4], 16):05}"
    return {
        "addresses": [{"addressLine1": street, "city": town, "isPrimary": True}],
        "emails": [{"value": f"orders@{name.split()[0].lower()}.example", "isPrimary": True}],
        "accounts": [{"name": "Main account", "accountNo": account, "accountStatus": "Active"}],
        "vendorCurrencies": [currency],
        "discountPercent": discount,
        "expectedReceiptInterval": delivery_days,
        "claimingInterval": claiming_days,
    }
