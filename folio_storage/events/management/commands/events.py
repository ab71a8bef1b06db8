"""The `events` command."""

import argparse
import logging

from django.core.management.base import BaseCommand, CommandParser

from folio_storage.events.kafka_clients import kafka
from folio_storage.events.service import run_until_stopped

logger = logging.getLogger("folio_storage.events")


class Command(BaseCommand):
    help = "Sends audit events to Kafka and handles other modules' messages, until stopped. `serve` runs this itself."
    requires_system_checks = []  # They import every page, for which this process has no use.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--parent", type=int, help=argparse.SUPPRESS)  # `serve`, which it must not outlive.

    def handle(self, *, parent: int | None, **options: object) -> None:
        logger.info("events started", extra={"fields": {"kafka": kafka().servers, "group": kafka().group}})
        run_until_stopped(parent)
