"""The way in for `manage.py` and the installed `folio-storage`."""

import io
import os
import sys
import warnings

from folio_storage.database.disks import full_disk_behind
from folio_storage.database.embedded import data_folder


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "folio_storage.settings")
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import OperationalError

    if isinstance(sys.stdout, io.TextIOWrapper):
        # A record's text must not end a command in a terminal that cannot show it.
        sys.stdout.reconfigure(errors="backslashreplace")
    data_folder.allow_creation(allowed=_makes_data(*sys.argv[1:]))
    # `makemigrations` looks into the database if it can, and needs none.
    warnings.filterwarnings("ignore", "Got an error checking a consistent migration history.*There is no data in")
    try:
        execute_from_command_line(sys.argv)
    except Exception as fault:
        full_disk = full_disk_behind(fault)
        if "--traceback" in sys.argv or not (full_disk or isinstance(fault, OperationalError | ImproperlyConfigured)):
            raise
        words = " ".join(str(fault).split())
        sys.exit(f"Stopped, as {full_disk}: {words}" if full_disk else words)


def _makes_data(command: str = "", *arguments: str) -> bool:
    """Whether the command may begin an installation. Any other that finds none was likely run in the wrong folder."""
    if command == "migrate":
        return not {"--plan", "--check"} & set(arguments)
    if command == "tenant":
        return "add" in arguments
    return command in ("serve", "restore", "runserver", "test", "testserver")
