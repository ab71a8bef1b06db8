import getpass
import logging
from typing import Any

from django.core.management.base import CommandError, CommandParser

from folio_storage import environment
from folio_storage.records import registry
from folio_storage.tenants.schemas import current_tenant
from folio_storage.transfer.loading.command import LoadingCommand


class Command(LoadingCommand):
    help = "Copies a running FOLIO's records. The password comes from FOLIO_PULL_PASSWORD, or is asked for."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("url", help="the address of FOLIO's gateway")
        parser.add_argument("--username", default="admin", help="a user there who may read storage (default: admin)")
        parser.add_argument("--source-tenant", help="the tenant there (default: the same name as here)")
        parser.add_argument(
            "--resource", action="append", default=[], choices=registry.resources, metavar="NAME", help="only these"
        )
        super().add_arguments(parser)

    def handle(self, *, url: str, username: str, source_tenant: str | None, **options: Any) -> None:
        try:
            import httpx
            from folioclient import FolioClient, FolioError

            from folio_storage.transfer.pulling import Remote
        except ImportError:
            raise CommandError(
                "pull needs the package folioclient. Install it, or this package's `pull` extra."
            ) from None
        logging.getLogger("folioclient").setLevel(logging.CRITICAL)
        try:
            password = environment.text("FOLIO_PULL_PASSWORD") or getpass.getpass(f"Password of {username} at {url}: ")
            folio = FolioClient(url.rstrip("/"), source_tenant or current_tenant(), username, password)
        except EOFError:
            raise CommandError("There is no terminal to ask at. Set FOLIO_PULL_PASSWORD.") from None
        except (FolioError, httpx.HTTPError, httpx.InvalidURL, ValueError) as fault:
            raise CommandError(f"Cannot sign in to {url} as {username}: {str(fault).splitlines()[0]}") from None
        with folio, folio.get_folio_http_client() as client:
            client.timeout = httpx.Timeout(120)
            self.load_sources(Remote(client, self.warn).sources(options["resource"]), **options)
