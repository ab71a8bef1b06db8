"""Gives each tenant a cache of content types of its own."""

from collections import defaultdict
from typing import Any

from django.apps import AppConfig

from folio_storage.database import session

content_type_caches: dict[str, dict[Any, Any]] = defaultdict(dict)


class TenantsConfig(AppConfig):
    name = "folio_storage.tenants"

    def ready(self) -> None:
        from django.contrib.contenttypes.models import ContentTypeManager

        # Django remembers content types for the whole process, but each tenant numbers its own.
        ContentTypeManager._cache = property(  # type: ignore[attr-defined]
            lambda manager: content_type_caches[session.current().tenant], lambda manager, value: None
        )
