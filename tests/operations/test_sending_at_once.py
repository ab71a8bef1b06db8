"""Several people send one order, while a real mail server keeps the first waiting."""

from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice

import pytest

from acquisitions.models import LibraryDetails
from folio_storage.staff.parts import page_url
from tests.support.mail import mail_server
from tests.support.pages import Form, url_of
from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi


@pytest.mark.slow
def test_an_order_goes_once_and_nobody_waits_for_the_mail_server(tmp_path):
    with (
        mail_server() as postbox,
        Installation(tmp_path).serving(
            "--workers", 1, EMAIL_URL=f"smtp://127.0.0.1:{postbox.port}?timeout=60"
        ) as server,
        server.signed_in() as program,
        server.client(follow_redirects=True) as browser,
        ThreadPoolExecutor(3) as pool,
    ):

        def filled(url, **typed):
            return Form(browser.get(url)).values | typed

        browser.post("/admin/login/", data=filled("/admin/login/", username="admin", password=PASSWORD))
        details = page_url(LibraryDetails, "add")
        browser.post(details, data=filled(details, name="Town Library", email="desk@town.example"))
        api = RemoteApi(program)
        order = add(api, "purchase-orders", workflowStatus="Open")
        add(api, "po-lines", purchaseOrderId=order["id"])
        url = url_of("purchase-orders", order, "send")
        forms = [filled(url, to="orders@quay.example", step="mail") for _ in range(3)]

        postbox.may_answer.clear()
        answers = as_completed([pool.submit(browser.post, url, data=typed) for typed in forms])
        assert all("Send it again?" in answer.result().text for answer in islice(answers, 2))
        assert postbox.has_mail.wait(30)
        api.update("purchase-orders", api.get(f"purchase-orders/{order['id']}"), notes=["Nothing is locked"])
        assert "Perhaps sent" in browser.get(url_of("purchase-orders", order)).text
        postbox.may_answer.set()
        assert "Through the mail server" in next(answers).result().text
        assert len(postbox.mails) == 1
