"""The way in for `manage.py` and the installed `folio-storage`."""

import io
import os
import sys


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "folio_storage.settings")
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import OperationalError

    if isinstance(sys.stdout, io.TextIOWrapper):
        # A record's text must not end a command in a terminal that cannot show it.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        execute_from_command_line(sys.argv)
    except (OperationalError, ImproperlyConfigured) as fault:
        if "--traceback" in sys.argv:
            raise
        sys.exit(" ".join(str(fault).split()))
