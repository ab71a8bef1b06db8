"""The `pull` command."""

import getpass
import re
from collections import Counter
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ImproperlyConfigured
from django.core.management.base import CommandError, CommandParser
from tqdm import tqdm

from folio_storage import environment
from folio_storage.directory.resources import names
from folio_storage.gateway import java_module
from folio_storage.records import plain_tables, registry, timestamps
from folio_storage.tenants.models import TenantState
from folio_storage.tenants.schemas import current_tenant
from folio_storage.transfer.load.command import LoadingCommand
from folio_storage.transfer.source import Source, Unreadable

if TYPE_CHECKING:  # It needs httpx, which comes only with the `pull` extra.
    from folio_storage.transfer.pull.remote import Remote

LONGEST_TIMEOUT = 86_400


class Command(LoadingCommand):
    help = "Copies a running FOLIO's records. The password comes from FOLIO_PULL_PASSWORD, or is asked for."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("url", help="the address of FOLIO's gateway")
        parser.add_argument("--username", default="admin", help="a user there who may read storage (default: admin)")
        parser.add_argument("--source-tenant", help="the tenant there (default: the same name as here)")
        parser.add_argument(
            "--resource", action="append", default=[], choices=_lists(), metavar="NAME", help="only these"
        )
        parser.add_argument(
            "--without", action="append", default=[], choices=_lists(), metavar="NAME", help="all but these"
        )
        parser.add_argument(
            "--module-id",
            default="",
            metavar="ID",
            help=f"the module there that has the custom fields, such as {_module_example()} (default: ask Okapi)",
        )
        parser.add_argument(
            "--verify", action="store_true", help="copy nothing, but compare every record, and fail if any differs"
        )
        parser.add_argument("--ignore-metadata", action="store_true", help="with --verify, leave out who and when")
        super().add_arguments(parser)

    def handle(self, *, url: str, username: str, source_tenant: str | None, **options: Any) -> None:
        _check_options(options)
        try:
            from folio_storage.transfer.pull.remote import Remote
            from folio_storage.transfer.pull.retries import SECONDS, Retries
            from folio_storage.transfer.pull.sign_in import signed_in
        except ImportError:
            raise CommandError(
                "pull needs the packages folioclient and tenacity. Install them, or this package's `pull` extra."
            ) from None
        tenant = source_tenant or current_tenant()
        chosen = _chosen(options)
        try:
            seconds = environment.number("FOLIO_PULL_TIMEOUT", SECONDS)
            if not 0 < seconds <= LONGEST_TIMEOUT:
                raise CommandError(f"FOLIO_PULL_TIMEOUT must be between 1 and {LONGEST_TIMEOUT} seconds.")
            password = environment.text("FOLIO_PULL_PASSWORD") or getpass.getpass(f"Password of {username} at {url}: ")
        except ImproperlyConfigured as fault:
            raise CommandError(fault) from None
        except EOFError:
            raise CommandError("There is no terminal to ask at. Set FOLIO_PULL_PASSWORD.") from None
        try:
            with signed_in(url, tenant, username, password, Retries(self.warn, seconds)) as client:
                remote = Remote(
                    client,
                    self.warn,
                    tenant=tenant,
                    username=username,
                    module_id=options.get("module_id", ""),
                    seconds=seconds,
                    required=options["resource"],
                    without=options.get("without", ()),
                )
                _check_required(remote, is_verifying=bool(options.get("verify")))
                if options.get("verify"):
                    self._verify(remote, chosen, with_metadata=not options["ignore_metadata"])
                else:
                    self._copy(remote, chosen, options)
        except Unreadable as fault:
            raise CommandError(f"{fault}\nNothing was stored.") from None

    def _copy(self, remote: "Remote", chosen: list[str], options: dict[str, Any]) -> None:
        from folio_storage.transfer.pull.snapshot import gathered

        def advance(source: Source) -> None:
            bar.set_description(f"Reading {source.resource.name}", refresh=False)
            bar.update()

        began = timestamps.now()
        bar = tqdm(unit=" records", disable=not self.stderr.isatty(), leave=False)
        if withheld := remote.withheld(chosen):
            self.warn(_cannot_give(withheld))
        with bar, gathered(remote, remote.sources(chosen), remote.tables(chosen), advance) as (sources, tables):
            bar.close()
            self.load_sources(sources, tables, **options)
        changed_by_messages = {name for name, one in registry.resources.items() if one.gateway.follows_messages}
        if not (options["dry_run"] or options["resource"]) and set(chosen) >= changed_by_messages:
            TenantState.objects.update_or_create(defaults={"pulled": began})

    def _verify(self, remote: "Remote", only: list[str], *, with_metadata: bool) -> None:
        from folio_storage.transfer.pull.verification import OUTCOMES, SAME, Verification

        verification = Verification(remote, self.stdout.write, with_metadata=with_metadata)
        try:
            # Other modules' records go on changing there after a swap, so they are compared only when they are named.
            resources = [
                resource
                for resource in remote.offered(only)
                if remote.product or not resource.gateway.is_foreign or resource.name in remote.required
            ]
            counts = verification.run(resources, remote.tables(only))
        except Unreadable as fault:
            raise CommandError(f"{fault}\nThe comparison is not complete.") from None
        for name, count in counts.items():
            self.stdout.write(f"{name}: " + ", ".join(f"{count[outcome]} {outcome}" for outcome in OUTCOMES))
        total = sum(counts.values(), Counter[str]())
        withheld = remote.withheld(only)
        incomplete = f"\nThe comparison is not complete. {_cannot_give(withheld)}" if withheld else ""
        if differing := total.total() - total[SAME]:
            raise CommandError(f"Records that differ: {differing} of {total.total()}.{incomplete}")
        if withheld:
            raise CommandError(f"Records that are the same: {total[SAME]}.{incomplete}")
        self.stdout.write(f"Records compared: {total[SAME]}. None differs.")


def _lists() -> list[str]:
    return [*registry.resources, *plain_tables.tables]


def _cannot_give(withheld: list[str]) -> str:
    return (
        f"The source is an earlier release of FOLIO Storage, which cannot give these: {', '.join(withheld)}. "
        "Upgrade it first, or restore a backup of it instead."
    )


def _chosen(options: dict[str, Any]) -> list[str]:
    chosen = [name for name in options["resource"] or _lists() if name not in options.get("without", ())]
    if not chosen:
        raise CommandError("--without leaves nothing to read.")
    return chosen


def _check_required(remote: "Remote", *, is_verifying: bool) -> None:
    """Refuses a --resource that is not served. A FOLIO's names are gathered, and cannot be compared."""
    given = {resource.name for resource in remote.offered(remote.required)}
    given |= {source.table.name for source in remote.tables(remote.required)}
    if not (remote.product or is_verifying):
        given.add(names.name)
    if lacking := [name for name in remote.required if name not in given]:
        raise CommandError(f"--resource names what that source does not serve: {', '.join(lacking)}.")


def _check_options(options: dict[str, Any]) -> None:
    if not re.fullmatch(r"[!-~]*", options.get("module_id", "")):
        raise CommandError(f"--module-id takes an id such as {_module_example()}.")
    if not options.get("verify"):
        if options.get("ignore_metadata"):
            raise CommandError("--ignore-metadata goes with --verify.")
    elif options["dry_run"] or options["skip_invalid"]:
        raise CommandError("--verify stores nothing, so it takes neither --dry-run nor --skip-invalid.")


def _module_example() -> str:
    return f"{java_module().product}-14.0.0"
