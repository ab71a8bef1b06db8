"""The `collectstatic` command, which is needed only where a proxy serves the files."""

from typing import Any

from django.conf import settings
from django.contrib.staticfiles.management.commands import collectstatic


class Command(collectstatic.Command):
    help = "Copies the style sheets and scripts to FOLIO_STATIC_DIR, for a proxy that is to serve them."

    def handle(self, **options: Any) -> str | None:
        if not settings.STATIC_ROOT:
            return "There is nothing to collect: the service serves its own files. FOLIO_STATIC_DIR asks for a copy."
        return super().handle(**options)
