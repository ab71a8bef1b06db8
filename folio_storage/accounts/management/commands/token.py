"""The `token` command."""

from datetime import timedelta
from typing import Any

from django.core.management.base import CommandError, CommandParser

from folio_storage.accounts.models import Token, User
from folio_storage.accounts.tokens import LONGEST_DAYS, USUAL_DAYS, issue_token, live_tokens, revoke_tokens
from folio_storage.records.schema.types import is_uuid
from folio_storage.tenants.commands import TenantCommand


class Command(TenantCommand):
    help = "Creates, lists and revokes tokens for scripts."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", choices=["create", "list", "revoke"])
        parser.add_argument("subject", nargs="?", metavar="USER|ID", help="a user name, or for revoke a token's id")
        parser.add_argument("--name", default="Script", help="what a new token is for")
        length = parser.add_mutually_exclusive_group()
        length.add_argument("--days", type=int, help=f"how long a new token lasts (default: {USUAL_DAYS})")
        length.add_argument("--no-end", action="store_true", help="make one that lasts until it is revoked")

    def handle(self, *, action: str, subject: str | None, name: str, days: int | None, **options: Any) -> None:
        if action == "list":
            self._list(subject)
        elif action == "create":
            days = USUAL_DAYS if days is None else days
            self._create(subject, name, None if options["no_end"] else days)
        elif is_uuid(subject or "") and revoke_tokens(Token.objects.filter(id=str(subject))):
            self.stdout.write("Revoked.")
        else:
            raise CommandError("Name the token to revoke by an id that `token list` shows.")

    def _create(self, username: str | None, name: str, days: int | None) -> None:
        if not (user := User.objects.filter(username=username or "", is_active=True).first()):
            raise CommandError(f"There is no active user {username or ''!r}. Name one: token create USER.")
        if days is not None and not 1 <= days <= LONGEST_DAYS:
            raise CommandError(f"--days must be from 1 to {LONGEST_DAYS}.")
        if len(name) > 100:
            raise CommandError("--name must be at most 100 characters.")
        self.stdout.write(issue_token(user, name=name, lifetime=timedelta(days) if days else None)[1])
        if days and self.stdout.isatty():  # A script takes the whole output for the token.
            self.stdout.write(f"It lasts {days} days. For another length, use --days or --no-end.")

    def _list(self, username: str | None) -> None:
        tokens = live_tokens().filter(kind=Token.Kind.SCRIPT).order_by("created")
        if username:
            tokens = tokens.filter(user__username=username)
        for token in tokens:
            ends = f"until {token.expires:%Y-%m-%d %H:%M} UTC" if token.expires else "no end"
            self.stdout.write(f"{token.id}  {token.user.username}  {ends}  {token.name}")
