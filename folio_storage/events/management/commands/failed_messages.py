"""The `failed_messages` command."""

import json
from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.core.management.base import BaseCommand, CommandError, CommandParser

from folio_storage import environment
from folio_storage.events import failures
from folio_storage.events.kafka_clients import kafka
from folio_storage.events.models import FailedMessage
from folio_storage.records import timestamps
from folio_storage.tenants import releases
from folio_storage.tenants.schemas import tenant_names, use_tenant


class Command(BaseCommand):
    help = "Lists, shows, retries and forgets the Kafka messages that could not be sent or handled."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", nargs="?", default="list", choices=["list", "show", "retry", "forget"])
        parser.add_argument("ids", nargs="*", type=UUID, metavar="id", help="as `list` prints it")
        parser.add_argument("--all", action="store_true", help="every one, in place of ids")
        parser.add_argument("--tenant", type=str.lower, help="only those that name this tenant")

    def handle(self, *, action: str, ids: list[UUID], tenant: str | None, **options: Any) -> None:
        if action != "list" and bool(ids) == options["all"]:
            raise CommandError(f"Say which to {action}: give either their ids or --all.")
        if action == "retry":
            kafka()
        releases.refuse_newer(tenant_names())
        chosen = list(_chosen(ids, tenant))
        if unknown := set(ids) - {kept_id for _, kept_id in chosen}:
            raise CommandError(f"No message is kept as {', '.join(sorted(map(str, unknown)))}.")
        if not chosen:
            self.stdout.write("No failed message is kept.")
        self.failed_again = 0
        act = {"list": self._list, "show": self._show, "retry": self._retry, "forget": self._forget}[action]
        for home, kept_id in chosen:
            with use_tenant(home):
                for kept in FailedMessage.objects.filter(id=kept_id):
                    act(kept)
        if self.failed_again:
            raise CommandError(f"{self.failed_again} of {len(chosen)} failed again.")

    def _list(self, kept: FailedMessage) -> None:
        when, way = timestamps.text(kept.failed), "out" if kept.is_outgoing else "in"
        self.stdout.write(_printable(f"{kept.id}  {when}  {kept.tenant or '-'}  {way}  {kept.topic}  {kept.reason}"))

    def _show(self, kept: FailedMessage) -> None:
        self._list(kept)
        for line in bytes(kept.value).decode(errors="backslashreplace").split("\n"):
            self.stdout.write(_printable(line))

    def _retry(self, kept: FailedMessage) -> None:
        if failures.retry(kept, environment.text("OKAPI_TOKEN")):
            self.stdout.write(f"{kept.id} is {'back in the outbox' if kept.is_outgoing else 'handled'}.")
        else:
            self.failed_again += 1
            self.stderr.write(_printable(f"{kept.id} failed again: {kept.reason}"))

    def _forget(self, kept: FailedMessage) -> None:
        FailedMessage.objects.filter(id=kept.id).delete()
        self.stdout.write(f"{kept.id} is forgotten.")


def _chosen(ids: list[UUID], tenant: str | None) -> Iterator[tuple[str, UUID]]:
    """Yields each chosen message's id, after the tenant that keeps it, in the order they were sent."""
    wanted = ({"id__in": ids} if ids else {}) | ({"tenant": tenant} if tenant else {})
    for home in tenant_names():
        with use_tenant(home):
            found = list(FailedMessage.objects.filter(**wanted).order_by("sent", "failed").values_list("id", flat=True))
        yield from ((home, kept_id) for kept_id in found)


def _printable(text: str) -> str:
    """Escapes what could steer the terminal."""
    return "".join(letter if letter.isprintable() else json.dumps(letter)[1:-1] for letter in text)
