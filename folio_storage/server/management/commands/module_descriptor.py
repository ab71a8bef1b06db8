"""The `module_descriptor` command."""

import json

from django.core.management.base import BaseCommand, CommandError, CommandParser

from folio_storage.api.descriptor import module_descriptor
from folio_storage.api.routes import all_calls


class Command(BaseCommand):
    help = "Prints the ModuleDescriptor that registers this service with Okapi."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--without",
            action="append",
            default=[],
            metavar="INTERFACE",
            help="leave out one that another module provides",
        )

    def handle(self, *, without: list[str], **options: object) -> None:
        calls = {call: call.interface.id for call in all_calls("gateway") if call.interface}
        if unknown := set(without) - set(calls.values()):
            raise CommandError(f"There is no interface {', '.join(sorted(unknown))}.")
        self.stdout.write(
            json.dumps(module_descriptor([call for call in calls if calls[call] not in without]), indent=2)
        )
