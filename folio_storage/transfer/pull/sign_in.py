"""A session with a running FOLIO."""

import contextlib
import logging
from collections.abc import Iterator
from dataclasses import replace

import folioclient
import httpx

from folio_storage.database.faults import first_line
from folio_storage.transfer.pull.retries import Passing, Retries, check_status
from folio_storage.transfer.source import Unreadable

SIGN_IN_SECONDS, SIGN_OUT_SECONDS = 30, 5


@contextlib.contextmanager
def signed_in(url: str, tenant: str, username: str, password: str, retries: Retries) -> Iterator[httpx.Client]:
    """A client that keeps its token fresh. Raises `Unreadable`."""

    def sign_in() -> folioclient.FolioClient:
        try:
            return folioclient.FolioClient(url.rstrip("/"), tenant, username, password, timeout=retries.seconds)
        except httpx.HTTPStatusError as fault:
            check_status(fault.response)
            raise
        except httpx.ConnectError as fault:  # Most likely the address or its certificate is wrong, which won't pass.
            raise Unreadable(str(fault)) from None

    logging.getLogger("folioclient").setLevel(logging.CRITICAL)
    try:
        folio = replace(retries, seconds=min(retries.seconds, SIGN_IN_SECONDS)).call("Signing in", sign_in)
    except (Passing, Unreadable, folioclient.FolioError, httpx.HTTPError, httpx.InvalidURL, ValueError) as fault:
        reason = first_line(fault)
        if getattr(getattr(fault, "response", None), "status_code", None) == 422:  # FOLIO's answer to wrong ones.
            reason = "the username or password is wrong"
        raise Unreadable(f"Cannot sign in to {url} as {username}: {reason}") from None
    with folio.get_folio_http_client() as client:
        try:
            yield client
        finally:
            with contextlib.suppress(Passing, httpx.HTTPError, ValueError):  # The token expires anyway.
                brief = replace(retries, seconds=min(retries.seconds, SIGN_OUT_SECONDS))
                brief.once(lambda: client.post("/authn/logout"))
