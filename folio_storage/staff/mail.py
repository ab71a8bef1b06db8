"""A mail, sent through the installation's server or handed to the user's own mail program."""

import contextlib
import ipaddress
import logging
import smtplib
import socket
import ssl
from dataclasses import dataclass
from email import policy
from email.errors import MessageError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import quote

import idna
from django.conf import settings
from django.utils.text import Truncator

LONGEST_LINK = 1900  # Windows hands a mail program no more than about 2,000 characters.
LONGEST_HEADER = 150
LAST_ANSWER_TIMEOUTS = 5  # A server checks a mail before its last answer, which may take this many times as long.
SEVEN_BITS = policy.SMTP.clone(cte_type="7bit")  # Which every server takes.

logger = logging.getLogger("folio_storage.mail")


class NotSent(Exception):
    """The server does not have the mail. It says why, in words for staff."""


class PerhapsSent(Exception):
    """The server was given the whole mail, and did not say whether it took it."""


class Connection(smtplib.SMTP):
    has_whole_mail = False

    def send(self, s: str | bytes) -> None:  # type: ignore[override]
        super().send(s)
        if isinstance(s, bytes) and s.endswith(b"\r\n.\r\n") and self.sock:
            self.has_whole_mail = True
            self.sock.settimeout(settings.EMAIL_TIMEOUT * LAST_ANSWER_TIMEOUTS)


class TlsConnection(Connection, smtplib.SMTP_SSL):
    pass


@dataclass
class Mail:
    sender_name: str
    reply_to: str
    to: str
    subject: str
    body: str
    csv_name: str
    csv_text: str


def has_server() -> bool:
    return bool(settings.EMAIL_HOST)


def sender_address(reply_to: str) -> str:
    """Returns the address to send from. A shared server has its own, as it cannot vouch for a library's."""
    return settings.EMAIL_FROM or reply_to


def send(mail: Mail) -> None:
    """Sends a mail through the server, or raises `NotSent` or `PerhapsSent`."""
    server = None
    try:
        message = _message(mail)
        server = _connected()
        _sign_in(server)
        server.sendmail(in_ascii(sender_address(mail.reply_to)), in_ascii(mail.to), message.as_bytes())
    except (OSError, ValueError, MessageError) as fault:
        is_in_doubt = bool(server and server.has_whole_mail) and not isinstance(fault, smtplib.SMTPDataError)
        reason = _reason(fault, settings.EMAIL_TIMEOUT * (LAST_ANSWER_TIMEOUTS if is_in_doubt else 1))
        logger.warning("mail not sent", extra={"fields": {"server": settings.EMAIL_HOST, "reason": reason}})
        raise (PerhapsSent if is_in_doubt else NotSent)(reason) from fault
    finally:
        if server:
            _say_goodbye(server)


def mailto(to: str, subject: str, body: str) -> str:
    address = to
    with contextlib.suppress(ValueError):  # The mail program will then say what is wrong with it.
        address = in_ascii(to)
    text = "\r\n".join(body.splitlines())
    return (
        f"mailto:{quote(address, safe='@')}?subject={quote(header_text(subject), safe='')}&body={quote(text, safe='')}"
    )


def header_text(text: str) -> str:
    """Returns text that is fit for a header: on one line, and with nothing that a mail program would decode."""
    words = "".join(" " if letter < " " or letter == "\x7f" else letter for letter in text).split()
    return Truncator(" ".join(words).replace("=?", "= ?")).chars(LONGEST_HEADER)


def in_ascii(address: str) -> str:
    """Spells an address's domain by IDNA 2008. Python's own codec would turn ß into another domain's ss."""
    mailbox, _, domain = address.rpartition("@")
    return address if domain.isascii() else f"{mailbox}@{idna.encode(domain, uts46=True).decode()}"


def _connected() -> Connection:
    host, port, seconds = settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_TIMEOUT
    if settings.EMAIL_USE_SSL:
        return TlsConnection(host, port, timeout=seconds, context=ssl.create_default_context())
    return Connection(host, port, timeout=seconds)


def _sign_in(server: Connection) -> None:
    """Starts TLS and signs in. A password goes in clear only to this very machine, if it offers nothing better."""
    server.ehlo_or_helo_if_needed()
    if settings.EMAIL_USE_TLS:
        server.starttls(context=ssl.create_default_context())
    elif settings.EMAIL_HOST_PASSWORD and not settings.EMAIL_USE_SSL:
        if not _is_loopback(server):
            server.starttls(context=ssl.create_default_context())
        elif server.has_extn("starttls"):
            server.starttls()  # Its certificate is not checked, as nobody can stand in between.
    if settings.EMAIL_HOST_PASSWORD:
        server.login(settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD)


def _is_loopback(server: Connection) -> bool:
    return server.sock is not None and ipaddress.ip_address(server.sock.getpeername()[0]).is_loopback


def _say_goodbye(server: Connection) -> None:
    with contextlib.suppress(OSError), contextlib.closing(server):  # A mail that it took has gone, whatever it says.
        if server.sock:
            server.sock.settimeout(settings.EMAIL_TIMEOUT)
            server.quit()


def _message(mail: Mail) -> EmailMessage:
    sender = in_ascii(sender_address(mail.reply_to))
    name = header_text(mail.sender_name)
    message = EmailMessage(SEVEN_BITS)
    message["From"] = Address(name, addr_spec=sender)
    message["Reply-To"] = Address(name, addr_spec=in_ascii(mail.reply_to))
    message["To"] = Address(addr_spec=in_ascii(mail.to))
    message["Subject"] = header_text(mail.subject)
    message["Date"] = formatdate()
    message["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])  # The default would name this machine.
    message.set_content(mail.body)
    message.add_attachment(mail.csv_text, subtype="csv", filename=mail.csv_name)
    return message


def _reason(fault: Exception, seconds: int) -> str:
    match fault:
        case smtplib.SMTPRecipientsRefused(recipients=refused):
            [(address, (code, text))] = refused.items()
            return _refusal(f"refused the address {address}", code, text)
        case smtplib.SMTPSenderRefused():
            return _refusal(f"will not send from {fault.sender}", fault.smtp_code, fault.smtp_error)
        case smtplib.SMTPAuthenticationError():
            return _refusal("refused the user name or password in EMAIL_URL", fault.smtp_code, "")
        case smtplib.SMTPResponseException():
            return _refusal("refused it", fault.smtp_code, fault.smtp_error)
        case smtplib.SMTPNotSupportedError() if "STARTTLS" in str(fault):
            return "the mail server does not offer STARTTLS, which EMAIL_URL asks for or its password needs"
        case smtplib.SMTPNotSupportedError():
            return "the mail server does not offer a sign-in on this kind of connection, which EMAIL_URL asks for"
        case ssl.SSLCertVerificationError():
            return f"the mail server's certificate is not trusted ({fault.verify_message})"
        case ssl.SSLError():
            return f"no TLS connection could be made to the mail server ({fault.reason})"
        case ConnectionRefusedError():
            return "the mail server refused the connection"
        case socket.gaierror():
            return "the mail server's name in EMAIL_URL was not found"
        case ValueError() | MessageError():
            return f"an address cannot be used ({fault})"
    # smtplib reports a timeout as a lost connection.
    if isinstance(fault, TimeoutError) or isinstance(fault.__context__, TimeoutError):
        return f"the mail server gave no answer in {seconds} s"
    return f"the connection to the mail server failed ({fault})"


def _refusal(words: str, code: int, text: bytes | str) -> str:
    """Puts a server's refusal in words. A code from 400 to 499 means only “not now”."""
    if 400 <= code < 500:
        return f"the mail server cannot take it just now ({_answer(code, text)}). Try again later"
    return f"the mail server {words} ({_answer(code, text)})"


def _answer(code: int, text: bytes | str) -> str:
    return header_text(f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}")
