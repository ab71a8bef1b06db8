"""Mail, against a real server on loopback."""

import contextlib
import email.policy
import ssl
from dataclasses import replace
from email.header import decode_header, make_header
from urllib.parse import parse_qs, unquote, urlsplit

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from django.core.exceptions import ImproperlyConfigured

from folio_storage import mail_server as configuration
from folio_storage.staff import mail
from tests.support.mail import mail_server, use_url
from tests.support.servers import free_port

MAIL = mail.Mail("Town Library", "desk@town.example", "sales@books.example", "Order", "Hei på deg", "a.csv", "a,b\r\n")


@pytest.fixture
def postbox(settings):
    with mail_server() as postbox:
        use_url(settings, f"smtp://127.0.0.1:{postbox.port}?timeout=1")
        yield postbox


@pytest.mark.parametrize(
    "url",
    [
        "user:hunter2@host",
        "http://user:hunter2@host",
        "smtp://user:hunter2",
        "smtp://user:hunter2/x@host",
        "smtp://user:12#hunter2@host",
        "smtp://user:hunter2@",
        "smtp://user:hunter2@[host",
        "smtp://user:hunter2@a..b",
        "smtp://user:hunter2é@host",
        "smtp://hunter2@host",
        "smtp://user:hunter2@host:99999",
        "smtp://user:hunter2@host?tls=true",
        "smtp://user:hunter2@host?timeout=0",
    ],
)
def test_a_bad_url_is_one_line_without_the_password(monkeypatch, url):
    monkeypatch.setenv("EMAIL_URL", url)
    with pytest.raises(ImproperlyConfigured, match=r"^EMAIL_URL .*\.$") as refusal:
        configuration.server_from_environment()
    assert "hunter2" not in str(refusal.value)


def test_the_servers_own_address_must_be_bare(monkeypatch):
    monkeypatch.setenv("EMAIL_FROM", "Orders <orders@host.example>")
    with pytest.raises(ImproperlyConfigured, match="bare address"):
        configuration.sender_from_environment()


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize(("scheme", "option"), [("smtp+tls", "tls_context"), ("smtps", "ssl_context")])
def test_tls_and_the_password_are_checked(settings, monkeypatch, tmp_path, scheme, option):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")

    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=tuple(given) == (b"us@er", b"p/ss+"), handled=False)

    with mail_server(authenticator=check, auth_required=True, auth_require_tls=False, **{option: context}) as postbox:
        use_url(settings, f"{scheme}://us%40er:wrong@127.0.0.1:{postbox.port}")
        with pytest.raises(mail.NotSent, match="certificate is not trusted"):
            mail.send(MAIL)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        with pytest.raises(mail.NotSent, match="refused the user name or password"):
            mail.send(MAIL)
        use_url(settings, f"{scheme}://us%40er:p%2Fss+@127.0.0.1:{postbox.port}")
        mail.send(MAIL)
    assert len(postbox.mails) == 1


@pytest.mark.parametrize(
    ("start", "says"),
    [("smtp+tls://", "not offer STARTTLS"), ("smtp+ssl://", "no TLS connection"), ("smtp://a:b@", "not offer a sign")],
)
def test_nothing_goes_with_less_protection_than_was_asked_for(settings, postbox, start, says):
    use_url(settings, f"{start}127.0.0.1:{postbox.port}")
    with pytest.raises(mail.NotSent, match=says):
        mail.send(MAIL)
    assert not postbox.mails


def test_a_failure_says_why(settings, postbox):
    with pytest.raises(mail.NotSent, match=r"refused the address nobody@books.example \(550 No such user\)"):
        mail.send(replace(MAIL, to="nobody@books.example"))
    with pytest.raises(mail.NotSent, match=r"cannot take it just now \(451 Greylisted\)\. Try again later"):
        mail.send(replace(MAIL, to="later@books.example"))
    settings.EMAIL_PORT = free_port()
    with pytest.raises(mail.NotSent, match=r"refused the connection$"):
        mail.send(MAIL)


def test_a_mail_that_gets_no_answer_has_perhaps_gone(postbox, monkeypatch):
    monkeypatch.setattr(mail, "LAST_ANSWER_TIMEOUTS", 0.1)
    postbox.may_answer.clear()
    with pytest.raises(mail.PerhapsSent):
        mail.send(MAIL)


def test_a_server_that_takes_only_seven_bits_takes_any_text(settings):
    with mail_server(decode_data=True) as postbox:  # It then offers no 8BITMIME, and refuses all but ASCII.
        use_url(settings, f"smtp://127.0.0.1:{postbox.port}")
        mail.send(replace(MAIL, csv_text="\ufefftitle\r\nÆrø\r\n"))
    sent = email.message_from_string(postbox.envelopes[0].content, policy=email.policy.default)
    assert [part.get_content().split() for part in sent.iter_parts()] == [["Hei", "på", "deg"], ["\ufefftitle", "Ærø"]]


def test_a_domain_with_a_sharp_s_is_not_another_with_two(postbox):
    mail.send(replace(MAIL, to="orders@Buchgroß.example"))
    assert postbox.envelopes[0].rcpt_tos == [postbox.mails[0]["To"]] == ["orders@xn--buchgro-6va.example"]
    assert mail.mailto("orders@buchgroß.example", "", "").startswith("mailto:orders@xn--buchgro-6va.example?")


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize(
    ("is_far", "offers_tls", "sign_ins"),
    [(True, True, [True]), (True, False, []), (False, True, [True]), (False, False, [False])],
)
def test_a_password_goes_in_clear_only_to_this_machine(settings, monkeypatch, tmp_path, is_far, offers_tls, sign_ins):
    authority, context, encrypted = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH), []
    authority.issue_cert("127.0.0.1").configure_cert(context)
    if is_far:
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        monkeypatch.setattr(mail, "_is_loopback", lambda server: False)

    def check(server, session, envelope, mechanism, given):
        encrypted.append(bool(session.ssl))
        return AuthResult(success=True)

    with mail_server(
        authenticator=check, auth_require_tls=False, tls_context=context if offers_tls else None
    ) as postbox:
        use_url(settings, f"smtp://user:secret@127.0.0.1:{postbox.port}")
        with contextlib.suppress(mail.NotSent):
            mail.send(MAIL)
    assert (encrypted, len(postbox.mails)) == (sign_ins, len(sign_ins))


def test_a_mail_that_was_taken_has_gone_despite_a_bad_goodbye(postbox):
    postbox.goodbye = "421 " + "x" * 9000
    mail.send(MAIL)
    assert len(postbox.mails) == 1


def test_a_shared_server_sends_under_its_own_address(settings, postbox):
    settings.EMAIL_FROM = "orders@host.example"
    mail.send(replace(MAIL, to="salg@bøker.example"))
    (sent,), (envelope,) = postbox.mails, postbox.envelopes
    assert (envelope.mail_from, envelope.rcpt_tos) == ("orders@host.example", ["salg@xn--bker-gra.example"])
    assert (sent["From"], sent["Reply-To"]) == (
        "Town Library <orders@host.example>",
        "Town Library <desk@town.example>",
    )


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("Town\r\nBcc: b@c.example\u2028x\x0b", "Town Bcc: b@c.example x"),
        ('Smith, "Jones" <a@b.example> \\ (Co); & 50%', None),
        ("Ærø, «Bibliotek» <a@b.example>", None),
        ("Российская государственная библиотека для молодёжи, отдел комплектования", None),
        ("=?utf-8?q?a=0Ab?=", "= ?utf-8?q?a=0Ab?="),
    ],
)
def test_text_stays_text_in_headers_and_links(postbox, typed, shown):
    mail.send(replace(MAIL, sender_name=typed, subject=typed))
    (sent,), shown = postbox.mails, shown or typed
    assert (sent["Subject"].lstrip(), sent["Bcc"], postbox.envelopes[0].rcpt_tos) == (shown, None, [MAIL.to])
    for header in "From", "Reply-To":
        (mailbox,) = sent[header].addresses
        # Python's newer parser puts a space between the encoded words of a name.
        decoded = str(make_header(decode_header(dict(sent.raw_items())[header])))
        assert mailbox.addr_spec == MAIL.reply_to
        assert mailbox.display_name == shown or decoded == f"{shown} <{MAIL.reply_to}>"
    link = urlsplit(mail.mailto("a&b?cc=c@d.example", typed, "1 + 1\n&bcc=e#f"))
    assert unquote(link.path) == "a&b?cc=c@d.example"
    assert parse_qs(link.query) == {"subject": [shown], "body": ["1 + 1\r\n&bcc=e#f"]}
