#!/usr/bin/env python3
"""Runs FOLIO Storage's commands from a checkout."""

from folio_storage.cli import main

if __name__ == "__main__":
    main()
