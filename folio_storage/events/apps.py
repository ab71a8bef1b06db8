"""Loads every app's `events` module at start."""

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class EventsConfig(AppConfig):
    name = "folio_storage.events"

    def ready(self) -> None:
        autodiscover_modules("events")
