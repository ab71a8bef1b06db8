"""Registers the kinds of book list at start, and makes the ready-made groups after each `migrate`."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class OrdersConfig(AppConfig):
    name = "orders"

    def ready(self) -> None:
        from orders.exchange.book_lists import sheet_kinds  # noqa: F401
        from orders.roles import create_roles

        post_migrate.connect(create_roles, sender=self)
