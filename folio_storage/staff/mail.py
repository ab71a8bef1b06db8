"""A mail, sent through the installation's server or handed to the user's own mail program."""

import contextlib
import logging
import smtplib
import socket
import ssl
from dataclasses import dataclass
from email.header import Header
from email.utils import formataddr, make_msgid
from urllib.parse import quote

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.utils.encoding import punycode
from django.utils.text import Truncator

LONGEST_LINK = 1900  # Windows hands a mail program no more than about 2,000 characters.
LONGEST_HEADER = 150

logger = logging.getLogger("folio_storage.mail")


class NotSent(Exception):
    """Says why, in words for staff."""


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
    """A server that several libraries share sends under its own address, as it cannot vouch for theirs."""
    return settings.EMAIL_FROM or reply_to


def send(mail: Mail) -> None:
    backend, is_connected = EmailBackend(), False
    try:
        message = _message(mail)
        backend.open()
        is_connected = True
        backend.send_messages([message])
    except (OSError, ValueError) as fault:
        reason = _reason(fault, is_connected)
        logger.warning("mail not sent", extra={"fields": {"server": settings.EMAIL_HOST, "reason": reason}})
        raise NotSent(reason) from fault
    finally:
        with contextlib.suppress(OSError):  # A mail that the server took has gone, however it says goodbye.
            backend.close()


def mailto(to: str, subject: str, body: str) -> str:
    text = "\r\n".join(body.splitlines())
    return f"mailto:{quote(to, safe='@')}?subject={quote(header_text(subject), safe='')}&body={quote(text, safe='')}"


def header_text(text: str) -> str:
    """On one line, and with nothing that a mail program would decode."""
    words = "".join(" " if letter < " " or letter == "\x7f" else letter for letter in text).split()
    return Truncator(" ".join(words).replace("=?", "= ?")).chars(LONGEST_HEADER)


def _message(mail: Mail) -> EmailMessage:
    sender = _in_ascii(sender_address(mail.reply_to))
    return EmailMessage(
        header_text(mail.subject),
        mail.body,
        sender,
        [_in_ascii(mail.to)],
        reply_to=[_mailbox(mail.sender_name, _in_ascii(mail.reply_to))],
        attachments=[(mail.csv_name, mail.csv_text, "text/csv")],
        headers={
            "From": _mailbox(mail.sender_name, sender),
            "Message-ID": make_msgid(domain=sender.rpartition("@")[2]),  # Django's would name this machine.
        },
    )


def _mailbox(name: str, address: str) -> str:
    """Django would fold a long name that is not ASCII, and then refuse its own line break."""
    name = header_text(name)
    if name.isascii():
        return formataddr((name, address))
    return f"{' '.join(Header(name, 'utf-8').encode().split())} <{address}>"


def _in_ascii(address: str) -> str:
    mailbox, _, domain = address.rpartition("@")
    return f"{mailbox}@{punycode(domain)}"


def _reason(fault: OSError | ValueError, is_connected: bool) -> str:
    """`is_connected` tells a server that never had the mail from one that fell silent over it."""
    match fault:
        case smtplib.SMTPRecipientsRefused(recipients=refused):
            [(address, answer)] = refused.items()
            return f"the mail server refused the address {address} ({_answer(*answer)})"
        case smtplib.SMTPSenderRefused():
            return f"the mail server will not send from {fault.sender} ({_answer(fault.smtp_code, fault.smtp_error)})"
        case smtplib.SMTPAuthenticationError():
            return "the mail server refused the user name or password in EMAIL_URL"
        case smtplib.SMTPResponseException():
            return f"the mail server refused it ({_answer(fault.smtp_code, fault.smtp_error)})"
        case smtplib.SMTPNotSupportedError():
            lacking = "STARTTLS" if "STARTTLS" in str(fault) else "a sign-in on this kind of connection"
            return f"the mail server does not offer {lacking}, which EMAIL_URL asks for"
        case ssl.SSLCertVerificationError():
            return f"the mail server's certificate is not trusted ({fault.verify_message})"
        case ssl.SSLError() if not is_connected:
            return f"no TLS connection could be made to the mail server ({fault.reason})"
        case ConnectionRefusedError():
            return "the mail server refused the connection"
        case socket.gaierror():
            return "the mail server's name in EMAIL_URL was not found"
        case ValueError():
            return f"an address cannot be used ({fault})"
    # smtplib reports a timeout as a lost connection.
    if isinstance(fault, TimeoutError) or isinstance(fault.__context__, TimeoutError):
        reason = f"the mail server gave no answer in {settings.EMAIL_TIMEOUT} s"
    else:
        reason = f"the connection to the mail server failed ({fault})"
    return f"{reason}. It may have taken the mail even so: ask before you send it again" if is_connected else reason


def _answer(code: int, text: bytes | str) -> str:
    return header_text(f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}")
