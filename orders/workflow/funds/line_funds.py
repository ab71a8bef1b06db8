"""The funds that a line names: the copies of their codes, and whether they take orders."""

from collections.abc import Iterable, Iterator, Sequence

from acquisitions.models import Fund
from folio_storage.directory.lookup import name_for
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.workflow.hooks import Work
from orders.models import PoLine


def codes_complete(changes: Sequence[Change[PoLine]], work: Work) -> None:
    """A file's own code stays, as does that of an unknown fund, unless it is left from the fund that was there."""
    for change in changes:
        if not (change.record.fund_distribution and change.alters("fund_distribution")):
            continue
        before = change.stored.fund_distribution if change.stored else []
        had = {(share["fundId"], share.get("code")) for share in before}
        for share in change.record.fund_distribution:
            code, fund = share.get("code"), _fund(share["fundId"], work)
            if (share["fundId"], code) not in had and any(code == earlier for _, earlier in had):
                share.pop("code", None)
            if fund and fund.code and ":" not in fund.code and not (change.origin is Origin.LOAD and "code" in share):
                share["code"] = fund.code


def closed_funds(lines: Iterable[PoLine], work: Work) -> list[Fund]:
    """Those of their funds that are frozen or inactive. An unknown fund is neither."""
    ids = dict.fromkeys(share["fundId"] for line in lines for share in line.fund_distribution)
    return [fund for fund_id in ids if (fund := _fund(fund_id, work)) and fund.fund_status != Fund.Status.ACTIVE]


def against_frozen(change: Change[PoLine], work: Work) -> Iterator[Fault]:
    """For a line of an open order, which commits its funds at once. An inactive one is refused as retired."""
    had = {share["fundId"] for share in change.stored.fund_distribution} if change.stored else set()
    for position, share in enumerate(change.record.fund_distribution):
        fund = None if share["fundId"] in had else _fund(share["fundId"], work)
        if fund and fund.fund_status == Fund.Status.FROZEN:
            name = name_for("fund", fund.id, work.actor)
            problem = f"cannot be “{name}”, which is frozen"
            yield rule_fault(problem, code="fundFrozen", path=f"fundDistribution[{position}].fundId")


class _FundsRead(dict[str, Fund | None]):
    """The funds that a piece of work has read, by id."""


def _fund(fund_id: str, work: Work) -> Fund | None:
    """A library has few, so all are read at once. An id that is new to the work may be of a fund that it has added."""
    funds = work.memo.of(_FundsRead)
    if fund_id not in funds:
        unread = Fund.objects.filter(id=fund_id) if funds else Fund.objects.all()
        funds[fund_id] = None
        funds.update((str(fund.id), fund) for fund in unread.only("code", "fund_status"))
    return funds[fund_id]
