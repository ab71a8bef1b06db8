"""The `changepassword` command, inside one tenant."""

import contextlib
import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword

from folio_storage.accounts.models import User
from folio_storage.accounts.tokens import revoke_tokens, script_tokens
from folio_storage.tenants.commands import TenantCommand


class Command(TenantCommand, changepassword.Command):
    help = "Sets a user's password, ends their sign-ins, and offers to revoke their tokens for scripts."

    def handle(self, *args: object, **options: Any) -> None:
        self.stdout.write(str(super().handle(*args, **options)))
        tokens = script_tokens(User.objects.get(username=options["username"] or getpass.getuser()))
        if not tokens:
            return
        answer = ""
        with contextlib.suppress(EOFError):
            answer = input(f"Also revoke their tokens for scripts ({len(tokens)})? [Y/n] ")
        if not answer.strip().lower().startswith("n"):
            self.stdout.write(f"Revoked {revoke_tokens(tokens)}.")
