"""Installs the triggers of plain tables after each `migrate`."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class TransferConfig(AppConfig):
    name = "folio_storage.transfer"

    def ready(self) -> None:
        from folio_storage.transfer.change_triggers import install_triggers

        post_migrate.connect(install_triggers, sender=self)
