"""Letters, and sending them through a real mail server on loopback."""

import csv
import html
import io
import re
from decimal import Decimal
from urllib.parse import parse_qs, urlsplit

import pytest
from django.utils import timezone

from acquisitions.models import LibraryDetails
from folio_storage.staff import mail
from folio_storage.staff.parts import page_url
from orders.exchange.letters.contents import pieces_in_words
from orders.models import Dispatch, Piece
from tests.access.test_protection import ALL_FLAGS
from tests.support.api import new_id
from tests.support.library import CLAIMED, day, words
from tests.support.mail import mail_server, use_url
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add
from tests.support.servers import free_port
from tests.support.workflow import refused

DETAILS = {"name": "Town Library", "address": "1 High St\r\nÅby", "email": "desk@town.example", "currency": "usd"}
VENDOR = {
    "name": "Quay Books",
    "addresses": [{"addressLine1": "4 Dock Road", "city": "Hull"}],
    "accounts": [{"name": "Main", "accountNo": "AC-77", "accountStatus": "Active"}],
}
COST = {"currency": "USD", "listUnitPrice": 10, "quantityPhysical": 2, "discount": 10, "additionalCost": Decimal("1.5")}
LATE = CLAIMED | {"physical": {"expectedReceiptDate": day(-20)}}


@pytest.fixture
def postbox(settings):
    with mail_server() as postbox:
        use_url(settings, f"smtp://127.0.0.1:{postbox.port}")
        yield postbox


@pytest.fixture
def line(library, workflow):
    workflow.add("library-details", DETAILS)
    order = add(library.api, "purchase-orders", vendor=add(library.api, "organizations", **VENDOR)["id"])
    return library.opened(order=order, cost=COST, titleOrPackage='=Sea, "charts"', **LATE)


def send_url(line):
    return url_of("purchase-orders", {"id": line["purchaseOrderId"]}, "send")


def send(library, line, opened=None, **typed):
    return submit(library.client, send_url(line), {"step": "mail"} | typed, opened=opened)


def claim_page(library, line):
    url = f"{url_of('pieces', page='send')}?vendor={library.order_of(line)['vendor']}"
    return url, library.client.post(url, {"_selected_action": library.pieces(line, "id"), "days": 14})


def table(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def test_home_asks_for_the_details_until_they_are_right(library, workflow, client, make_user):
    url = page_url(LibraryDetails, "add")
    assert library.client.get("/admin/").context["first_steps"]["next"].label == "Fill in the library's details"
    with refused("unknownCurrency in currency", "invalidEmail in email"):
        workflow.add("library-details", DETAILS | {"currency": "dollars", "email": "a@b.example, c@d.example"})
    assert submit(library.client, url, DETAILS).context["first_steps"]["next"].label == "Add a vendor"
    assert "filled in just now" in words(library.client.post(url, {"name": "Other"}, follow=True))
    assert (LibraryDetails.current().name, LibraryDetails.current().currency) == ("Town Library", "USD")
    library.line()
    assert "Fill in the library" not in words(library.client.get("/admin/"))
    submit(library.client, page_url(LibraryDetails.current()), {"email": ""})
    assert "Fill in the library" in words(library.client.get("/admin/"))
    client.force_login(make_user("clerk", "Receiving"))
    assert "Fill in the library" not in words(client.get("/admin/"))
    assert client.post(page_url(LibraryDetails.current()), DETAILS).status_code == 403


def test_printed_letters_carry_both_parties_and_the_whole_sum(library, line):
    order = library.order_of(line)
    url = f"{url_of('pieces', page='letter')}?vendor={order['vendor']}"
    claim = words(library.client.post(url, {"_selected_action": library.pieces(line, "id")}))
    for letter in library.read_order(line, "print"), claim:
        assert "Town Library 1 High St Åby desk@town.example Quay Books 4 Dock Road Hull" in letter
        assert "Our account AC-77" in letter
    assert "2 10.00 10% 1.50 19.50 USD Total 19.50 USD" in library.read_order(line, "print")
    assert (claim.count("charts"), "2 copies 20 days overdue 10.00 USD 10%" in claim) == (1, True)
    unknown = library.api.update("purchase-orders", order, vendor=new_id())["vendor"]
    assert unknown in library.read_order(line, "print")
    assert "no vendor's record" in library.read_order(line, "send")


def test_an_order_goes_with_its_lines_and_is_remembered(library, line, postbox):
    order = library.order_of(line)
    mixed = {"listUnitPrice": Decimal("0.125"), "quantityElectronic": 1, "listUnitPriceElectronic": 5}
    cost = COST | mixed | {"discountType": "amount", "discount": 1, "additionalCost": 0}
    library.line(order=order, cost=cost, orderFormat="P/E Mix", vendorDetail={"vendorAccount": "E-1"})
    assert library.listed("purchase-orders", "unsent") == {order["id"]}
    page = words(send(library, line, note="Før jul,\r\nplease"))
    (sent,) = postbox.mails
    assert (sent["To"], sent["Reply-To"]) == ("orders@quay.example", "Town Library <desk@town.example>")
    assert sent["Subject"] == f"Purchase order {order['poNumber']} from Town Library"
    text = sent.get_body().get_content()
    assert text.startswith("Dear Quay Books,\n\nFør jul,\nplease\n\nPlease supply")
    assert "Our account AC-77\n    2 x 10.00 USD, less 10%, plus 1.50 USD = 19.50 USD" in text
    assert "2 physical x 0.125 USD + 1 electronic x 5.00 USD, less 1.00 USD = 4.25 USD\n\nTotal: 23.75 USD" in text
    (attached,) = sent.iter_attachments()
    assert attached.get_filename() == f"purchase-order-{order['poNumber'].lower()}.csv"
    rows = table(attached.get_content())
    assert sorted((row["Account"], row["Unit price"], row["Amount"]) for row in rows) == [
        ("AC-77", "10.00", "19.50"),
        ("E-1", "0.125", "4.25"),
        ("E-1", "5.00", ""),
    ]
    assert '\'=Sea, "charts"' in [row["Title"] for row in rows]
    assert re.search(
        rf"order {order['poNumber']} {timezone.localdate()} \S+ orders@quay.example admin Through the mail server", page
    )
    assert library.listed("purchase-orders", "unsent") == set()
    assert library.order_of(line) == order
    assert "Sent to the vendor" not in library.move(line, "duplicate")
    library.line(order=order)
    assert library.listed("purchase-orders", "unsent") == {order["id"]}


def test_each_further_copy_is_asked_about(library, line, postbox):
    for copies in 1, 2:
        colleagues = library.client.get(send_url(line))
        send(library, line)
        opened = send(library, line, colleagues)
        assert "Send it again? This order was already sent to orders@quay.example" in words(opened)
        assert len(postbox.mails) == copies
    assert ["not supply it twice" in sent.get_body().get_content() for sent in postbox.mails] == [False, True]


def test_a_failure_marks_nothing_and_keeps_what_was_typed(library, line, postbox, settings):
    page = send(library, line, to="nobody@quay.example", note="Soon")
    assert "Not sent, and nothing was marked The mail server refused the address nobody@" in words(page)
    assert Form(page).values["note"] == ["Soon"]
    assert "Enter one e-mail address" in words(send(library, line, to="a@quay.example\r\nBcc: b@quay.example"))
    settings.EMAIL_PORT = free_port()
    url, opened = claim_page(library, line)
    assert "refused the connection" in words(submit(library.client, url, {"step": "mail"}, opened=opened))
    assert (Dispatch.objects.count(), set(library.pieces(line, "receivingStatus"))) == (0, {"Expected"})


def test_only_what_was_read_goes_and_only_from_an_open_order(library, workflow, line, postbox):
    opened = library.client.get(send_url(line))
    workflow.edit("po-lines", line, {"cost.listUnitPrice": 99})
    for step in "mail", "csv":
        assert "The letter has changed" in words(send(library, line, opened, step=step))
    workflow.unopen(line)
    assert "cannot be sent: it is still a draft" in words(send(library, line, opened, note="Draft"))
    assert "Draft: not yet placed" in library.read_order(line, "print")
    workflow.open(line)
    workflow.cancel(line)
    assert "cannot be sent: it has no lines" in words(send(library, line, opened, note="Cancelled"))
    workflow.close(line, "Complete")
    assert "cannot be sent: it is closed" in words(send(library, line, opened))
    assert not postbox.mails


def test_a_missing_address_leads_to_where_it_is_set(library, postbox):
    vendor = add(library.api, "organizations", emails=[])
    line = library.opened(order=add(library.api, "purchase-orders", vendor=vendor["id"]))
    page = send(library, line, to="a@quay.example")
    assert f'href="{url_of("organizations", vendor)}">add it to the vendor' in page.text
    assert f'href="{page_url(LibraryDetails, "changelist")}">Fill in' in page.text
    assert not postbox.mails


def test_orders_that_need_no_sending_are_not_listed(library, workflow, line):
    by_hand = library.opened()
    library.api.update("purchase-orders", library.order_of(by_hand), manualPo=True)
    assert library.listed("purchase-orders", "unsent") == {line["purchaseOrderId"]}
    workflow.receive(library.pieces(line)[:1])
    assert library.listed("purchase-orders", "unsent") == set()


def test_going_back_to_pending_recalls_that_the_vendor_has_the_order(library, workflow, line):
    workflow.mark_sent(line)
    workflow.unopen(line)
    assert library.order_of(line)["poNumber"] in workflow.told
    workflow.unopen(library.opened())
    assert workflow.notes == []


def test_without_a_server_it_is_marked_only_on_the_users_word(library, workflow, line):
    def body_of(page):
        link = html.unescape(re.search(r'href="(mailto:orders@quay\.example\?[^"]*)"', page.text)[1])
        assert len(link) <= mail.LONGEST_LINK
        return parse_qs(urlsplit(link).query).get("body", [""])[0]

    assert "There is no mail server" in words(send(library, line))
    assert '=Sea, "charts"\r\n' in body_of(send(library, line, step="compose"))
    assert body_of(send(library, line, step="compose", note="ø" * 400)) == ""
    workflow.edit("po-lines", line, {"titleOrPackage": "Long " * 400})
    composed = send(library, line, step="compose")
    assert "The items are in the attached file" in body_of(composed)
    assert table(send(library, line, composed, step="csv").text)[0]["Amount"] == "19.50"
    assert not Dispatch.objects.exists()
    assert "orders@quay.example admin From their own mail program" in words(send(library, line, composed, step="went"))
    assert "Send it again?" in words(send(library, line, composed, step="went", note="A colleague's"))
    assert Dispatch.objects.count() == 1


def test_a_claim_marks_its_pieces_once_it_has_gone(library, line, postbox):
    (url, opened), (_, colleagues) = claim_page(library, line), claim_page(library, line)
    assert "2 marked as “Claim sent”" in words(submit(library.client, url, {"step": "mail"}, opened=opened))
    assert library.pieces(line, "receivingStatus", "claimingInterval") == [("Claim sent", 14)] * 2
    assert "Send it again?" in words(submit(library.client, url, {"step": "mail"}, opened=colleagues))
    (sent,) = postbox.mails
    text = sent.get_body().get_content()
    assert '"charts"\n    2 copies\n' in text
    assert text.count("Unit price 10.00 USD, with a discount of 10%") == 1
    assert [row["Expected"] for row in table(next(sent.iter_attachments()).get_content())] == [day(-20)] * 2
    assert "A claim for 2 pieces" in library.read_order(line)


def test_a_second_claim_has_only_its_own_note(library, workflow, line, postbox):
    workflow.edit("pieces", library.pieces(line)[0], {"externalNote": "The blue one"})
    for note in "Where is it?", "Still nothing", "":
        url, opened = claim_page(library, line)
        submit(library.client, url, {"step": "mail", "note": note}, opened=opened)
    notes = [
        re.findall("The blue one|Where is it|Still nothing", sent.get_body().get_content()) for sent in postbox.mails
    ]
    assert notes == [["Where is it", "The blue one"], ["Still nothing"], []]


def test_a_piece_that_comes_while_its_claim_is_on_the_way_stays_received(library, line, postbox, monkeypatch):
    def send_and_receive(message, send=mail.send):
        send(message)
        Piece.objects.filter(id=library.pieces(line, "id")[0]).update(receiving_status="Received")

    monkeypatch.setattr(mail, "send", send_and_receive)
    url, opened = claim_page(library, line)
    submit(library.client, url, {"step": "mail"}, opened=opened)
    assert library.pieces(line, "receivingStatus") == ["Received", "Claim sent"]


def test_rights_and_units_hold(library, line, postbox, client, make_user, settings):
    order, (claim_url, claim) = library.order_of(line), claim_page(library, line)
    typed = {send_url(line): Form(library.client.get(send_url(line))).values, claim_url: Form(claim).values}

    def answers():
        return [client.post(url, values | {"step": "mail"}).status_code for url, values in typed.items()]

    client.force_login(make_user("reader", "Read only"))
    assert answers() == [403, 403]
    client.force_login(make_user("buyer", "Acquisitions"))
    vendor = library.api.get(f"organizations/{order['vendor']}")
    library.api.update("organizations", vendor, acqUnitIds=[add(library.api, "units", **ALL_FLAGS)["id"]])
    for page in "print", "send":
        assert not re.search("Dock Road|AC-77|quay.example", client.get(url_of("purchase-orders", order, page)).text)
    unit = add(library.api, "units", protectRead=False, protectUpdate=True)
    library.api.update("purchase-orders", order, acqUnitIds=[unit["id"]])
    library.api.update("titles", library.api.rows("titles")[0], acqUnitIds=[unit["id"]])
    assert answers() == [403, 403]
    settings.FOLIO_AUTH = "gateway"
    assert [library.client.post(url, values).status_code for url, values in typed.items()] == [403, 403]
    assert not postbox.mails


def test_letters_keep_the_prices_that_were_ordered(library, workflow, line):
    workflow.edit("po-lines", line, {"cost.quantityPhysical": 3})
    for piece, price in zip(library.pieces(line), ("12.00", "9.01"), strict=False):
        workflow.receive([piece], physical=price)
    workflow.edit("po-lines", line, {"cost.exchangeRate": 2, "publisher": "Quay"})
    screen, paper = library.client.get(url_of("purchase-orders", library.order_of(line), "print")).text.split("</nav>")
    assert ("as they were ordered" in screen, "as they were ordered" in paper) == (True, False)
    assert "3 10.00 10% 1.50 28.50 USD Total 28.50 USD" in library.read_order(line, "print")
    assert "Unit price 10.00 USD, with a discount of 10%" in words(claim_page(library, line)[1])

    workflow.edit("po-lines", line, {"cost.quantityPhysical": 4})
    printed = library.read_order(line, "print")
    assert "4 10.505 42.02 USD" in printed
    assert "have been corrected since" in printed


def test_a_renewed_term_is_ordered_at_the_price_that_it_was_renewed_at(library, workflow):
    line = library.opened(1, add(library.api, "purchase-orders", orderType="Ongoing"))
    workflow.receive(library.pieces(line), physical="12")
    assert "Total 10.00 USD" in library.read_order(line, "print")
    submit(library.client, url_of("purchase-orders", library.order_of(line), "renew"))
    assert "Total 12.00 USD" in library.read_order(line, "print")


def test_a_claim_counts_copies_and_names_issues():
    issue, other = {"enumeration": "vol. 3", "chronology": "2031"}, {"enumeration": "vol. 4"}
    described = [{}, issue, {"copy_number": "c.2"}, issue, other, {"format": "Electronic"}, {"supplement": True}]
    assert pieces_in_words(Piece(**{"format": "Physical"} | fields) for fields in described) == [
        "2 copies",
        "vol. 3, 2031 (2 copies)",
        "vol. 4",
        "1 electronic copy",
        "Supplement",
    ]
