"""The staff pages, each against an ordinary list as the same user sees it."""

from functools import partial

from benchmarks.client import Client, get_in_turn, latencies
from benchmarks.library import YEARS, id_of
from benchmarks.report import Report

ORDINARY = "orders/poline/"
WORK_LISTS = {
    "Home": "",
    "Claims": "orders/piece/claims/",
    "One vendor's claims": f"orders/piece/claims/?vendor={id_of('vendor', 0)}",
    "Late pieces": "orders/piece/?show=late",
    "Expected this week": "orders/piece/?show=week",
    "Claimed pieces": "orders/piece/?show=claimed",
    "Rush lines": "orders/poline/?show=rush",
    "Pending orders": "orders/purchaseorder/?show=pending",
    "Open orders": "orders/purchaseorder/?show=open",
    "Orders not sent": "orders/purchaseorder/?show=unsent",
    "Renewals due": "orders/purchaseorder/?show=renewals",
    "Activations due": "orders/eresource/?show=activations",
    "Trials": "orders/eresource/?show=trials",
}
OTHERS = {
    "Orders": "orders/purchaseorder/",
    "Titles": "orders/title/",
    "Pieces": "orders/piece/",
    "Pieces by a word": "orders/piece/?q=zybaxba",
    "Lines by a word": "orders/poline/?q=zybaxba",
    "The desk's search": "orders/piece/receive/?q=zyba",
}
FUNDS = f"acquisitions/fund/?year={id_of('year', YEARS[-2])}"


def staff_pages(report: Report, superuser: Client, member: Client) -> None:
    report.heading("Staff page")
    for name, page in WORK_LISTS.items():
        _measure(report, superuser, name, page, "≤ 3")
        _measure(report, member, f"{name}, as a member", page, "≤ 3")
    _measure(report, superuser, "Funds, for one year", FUNDS, "≤ 5")
    for name, page in OTHERS.items():
        _measure(report, superuser, name, page, "")


def _measure(report: Report, browser: Client, name: str, page: str, target: str) -> None:
    ms = latencies({path: partial(get_in_turn, [f"/admin/{path}"], browser) for path in (ORDINARY, page)}, 2)
    report.row(name, f"{ms[page]:.0f} ms", f"the list of lines, {ms[ORDINARY]:.0f} ms", ms[page] / ms[ORDINARY], target)
