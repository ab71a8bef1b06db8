"""Django's own list, form, history and deletion, laid out as the rest of the site."""

from datetime import datetime
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.auth.models import Permission
from django.core.exceptions import BadRequest, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.template.response import TemplateResponse
from django.utils import timezone

from folio_storage.accounts.forms import Rights, Ticks

HELP_TEXTS = {
    "username": "Letters, digits and @ . + - _",
    "is_active": "Untick this when someone leaves. They can no longer sign in, and their name stays on records.",
    "is_staff": "May use these pages. A program that only calls the API does not need it.",
    "is_superuser": "May do everything, in every unit, and manage users and groups.",
    "groups": "A user has the rights of all their groups.",
}


class AccountAdmin(admin.ModelAdmin):
    change_list_template = "accounts/list.html"
    change_form_template = add_form_template = "accounts/form.html"
    delete_confirmation_template = "accounts/delete.html"
    object_history_template = "accounts/history.html"
    empty_value_display = ""
    introduction = ""
    filter_form: type[forms.Form] = forms.Form

    def changelist_view(self, request: Any, extra_context: Any = None) -> HttpResponse:
        """Django would hand any parameter to the database, so only those that the page offers get through."""
        filters = self.filter_form(request.GET)
        offered = ["q", "o", "p", *(field.name for field in filters if not field.errors)]
        asked = {name: text for name in offered if (text := request.GET.get(name, "").replace("\x00", ""))}
        request.GET = QueryDict(mutable=True)
        request.GET.update(asked)
        try:
            for ticked in request.POST.getlist(ACTION_CHECKBOX_NAME):
                self.opts.pk.to_python(ticked)
        except ValidationError:
            raise BadRequest("That is no row of this list.") from None
        title = str(self.opts.verbose_name_plural).capitalize()
        response = super().changelist_view(request, {"filters": filters, "title": title} | (extra_context or {}))
        if isinstance(response, TemplateResponse) and (context := response.context_data) and "cl" in context:
            context["page"] = context["cl"].paginator.get_page(context["cl"].page_num)
        return response

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.many_to_many:
            kwargs["widget"] = Rights if db_field.related_model is Permission else Ticks
        return db_field.formfield(help_text=HELP_TEXTS.get(db_field.name, ""), **kwargs)

    def _get_obj_does_not_exist_redirect(self, request: HttpRequest, opts: Any, object_id: str) -> HttpResponse:
        raise Http404


def to_the_minute(instant: datetime | None) -> str:
    return f"{timezone.localtime(instant):%Y-%m-%d %H:%M}" if instant else "Never"
