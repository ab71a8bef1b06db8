"""Loads every app's `resources` module at start."""

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class RecordsConfig(AppConfig):
    name = "folio_storage.records"

    def ready(self) -> None:
        autodiscover_modules("resources")
