"""Messages that cannot be handled, and what an operator does with them."""

import io

import pytest
from django.core.management import CommandError, call_command

from folio_storage.events import failures, messages
from folio_storage.events.models import FailedMessage
from tests.events.other_modules import EXPORT, HOLDINGS, ITEM, Stock, message, updated
from tests.support.api import new_id

pytestmark = pytest.mark.usefixtures("db", "modules")


def keep(received):
    with pytest.raises(failures.EXPECTED) as raised:
        messages.handle(received)
    assert not failures.may_pass(raised.value)
    failures.keep(received, "0 17", raised.value)


def run(*arguments):
    call_command("failed_messages", *arguments, stdout=(output := io.StringIO()), stderr=output)
    return output.getvalue()


@pytest.mark.parametrize(
    ("topic", "value", "tenant", "reason"),
    [
        (ITEM, b"\xff\0\x1b[2J", "diku", "it is not JSON"),
        (ITEM, b"[" * 100_000, "diku", "nested more than"),
        (ITEM, [], "diku", "it is not a JSON object"),
        (ITEM, {}, "diku", "it has no type"),
        (ITEM, {"type": "UPDATE", "new": {"id": "\0"}}, "diku", "new.id must be a UUID"),
        (HOLDINGS, {"type": "CREATE"}, "diku", "new is required"),
        (EXPORT, {}, "diku", "neither an export job nor any line"),
        (EXPORT, {"exportedPoLineIds": "7"}, "diku", "exportedPoLineIds must be a list"),
        (EXPORT, {}, "", "it has no x-okapi-tenant header"),
        (EXPORT, {}, 'x"; --', "cannot name a tenant"),
        (EXPORT, {"exportedPoLineIds": ["7"]}, "elsewhere", "there is no tenant elsewhere here"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_message_is_kept_once_with_its_reason(topic, value, tenant, reason):
    received = message(topic, value, tenant)
    keep(received), keep(received)
    kept = FailedMessage.objects.get()
    assert (bytes(kept.value), reason in run()) == (received.value, True)
    assert "\x1b" not in run("show", str(kept.id))
    with pytest.raises(CommandError, match="1 of 1 failed again"):
        run("retry", "--all")
    run("forget", str(kept.id))
    assert run() == "No failed message is kept.\n"


def test_a_message_whose_token_had_expired_is_retried_with_the_operators(api, modules, monkeypatch):
    stock, modules.statuses["/"] = Stock(api), 401
    keep(message(HOLDINGS, updated(stock.holding, instanceId=new_id()), token="expired-token"))
    assert "expired-token" not in str(FailedMessage.objects.values().get())
    modules.statuses.clear()
    monkeypatch.setenv("OKAPI_TOKEN", "fresh-token")
    assert run("retry", "--all", "--tenant", "other") == "No failed message is kept.\n"
    assert "is handled" in run("retry", "--all", "--tenant", "diku")
    assert modules.asked[-1].headers["X-Okapi-Token"] == "fresh-token"
    assert (stock.line_now()["titleOrPackage"], FailedMessage.objects.count()) == ("Sea charts", 0)


def test_nothing_is_forgotten_unless_it_is_named():
    keep(message(ITEM, {}))
    for arguments, complaint in ((), "Say which to forget"), ((new_id(),), "No message is kept as"):
        with pytest.raises(CommandError, match=complaint):
            run("forget", *arguments)
    assert FailedMessage.objects.count() == 1
