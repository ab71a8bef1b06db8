"""The sidebar, grouped by task. Each model's pages name their group and icon in `menu`."""

from collections import defaultdict

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst

from folio_storage.staff.imports.import_page import importable
from folio_storage.staff.parts import MenuLink, page_url

FOLDED = ("People", "Lists", "Used by FOLIO")  # These come last.
_leading = [""]


def lead_with(*groups: str) -> None:
    """Puts an app's groups at the top of the sidebar, in this order."""
    _leading.extend(groups)


def sidebar(request: HttpRequest) -> list[dict[str, object]]:
    groups: dict[str, list[MenuLink]] = defaultdict(list)
    groups[""].append(MenuLink("Home", "home", reverse("admin:index")))
    if importable(request):
        groups[""].append(MenuLink("Import", "upload_file", reverse("admin:import")))
    for model, model_admin in admin.site._registry.items():
        if model_admin.has_view_or_change_permission(request):
            group, icon = getattr(model_admin, "menu", ("Lists", "list"))
            groups[group] += getattr(model_admin, "task_links", lambda request: [])(request)
            title = str(capfirst(model._meta.verbose_name_plural))
            groups[group].append(MenuLink(title, icon, page_url(model, "changelist")))
    groups["Used by FOLIO"].append(MenuLink("Try the API", "api", reverse("swagger")))
    urls = [link.url for links in groups.values() for link in links]
    current = max(filter(request.path.startswith, urls), key=len, default="")
    return [
        {
            "title": title,
            "collapsible": title in FOLDED,
            "items": [
                {"title": text, "icon": icon, "link": url, "active": url == current} for text, icon, url in links
            ],
        }
        for title, links in sorted(groups.items(), key=lambda group: _place(group[0]))
    ]


def _place(group: str) -> int:
    order = [*_leading, None, *FOLDED]
    return order.index(group if group in order else None)
