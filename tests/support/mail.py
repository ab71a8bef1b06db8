"""A real mail server on loopback."""

import asyncio
import contextlib
import email
import email.policy
import os
import threading
from unittest import mock

from aiosmtpd.controller import Controller

from folio_storage.mail_server import server_from_environment
from tests.support.servers import free_port


def use_url(settings, url):
    with mock.patch.dict(os.environ, EMAIL_URL=url):
        server = server_from_environment()
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = server.host, server.port, server.seconds
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = server.user, server.password
    settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = server.starts_tls, server.has_implicit_tls


class Postbox:
    """Refuses `nobody` and puts off `later`. While `may_answer` is clear, it keeps the sender of a mail waiting."""

    def __init__(self):
        self.port, self.envelopes, self.goodbye = free_port(), [], "221 Bye"
        self.has_mail, self.may_answer = threading.Event(), threading.Event()
        self.may_answer.set()

    @property
    def mails(self):
        contents = (envelope.content.replace(b"\r\n", b"\n") for envelope in self.envelopes)
        return [email.message_from_bytes(content, policy=email.policy.default) for content in contents]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 No such user"
        if address.startswith("later@"):
            return "451 Greylisted"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.envelopes.append(envelope)
        self.has_mail.set()
        await asyncio.to_thread(self.may_answer.wait, 30)
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):
        return self.goodbye


@contextlib.contextmanager
def mail_server(**options):
    postbox = Postbox()
    controller = Controller(postbox, hostname="127.0.0.1", port=postbox.port, server_hostname="localhost", **options)
    controller.start()
    try:
        yield postbox
    finally:
        postbox.may_answer.set()
        controller.stop()
