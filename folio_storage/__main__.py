"""Lets `python -m folio_storage` run the commands."""

from folio_storage.cli import main

main()
