from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django import forms as django_forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from unfold import forms
from unfold.admin import ModelAdmin

from folio_storage.accounts.models import Token, User
from folio_storage.accounts.tokens import LONGEST_DAYS, issue_token, live_tokens, revoke_tokens
from folio_storage.records.references import uses_in_words, uses_of
from folio_storage.records.workflow import runs_alone

admin.site.unregister(Group)


class SuperusersOnly(ModelAdmin):
    """Whoever can edit users or groups can give themselves anything, so no permission opens these pages."""

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return bool(request.user.is_superuser)

    has_add_permission = has_change_permission = has_delete_permission = has_module_permission = has_view_permission


@admin.register(User)
class UserAdmin(SuperusersOnly, auth_admin.UserAdmin):
    menu = ("People", "person")
    form = forms.UserChangeForm
    add_form = forms.UserCreationForm
    change_password_form = forms.AdminPasswordChangeForm
    add_fieldsets: Any = [(None, {"fields": ("username", "password1", "password2", "is_staff", "groups")})]
    list_display = ("username", "first_name", "last_name", "is_active", "is_superuser", "last_login")
    readonly_fields = ("last_login", "date_joined")

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"is_staff": True}

    def get_deleted_objects(
        self, users: Sequence[User] | QuerySet[User], request: HttpRequest
    ) -> tuple[Any, Any, Any, list[str]]:
        """Records would show only an id where someone deleted was named."""
        deleted, counts, needed, protected = super().get_deleted_objects(users, request)
        for user in users if runs_alone() else ():
            if uses := uses_of("person", user.id):
                protected.append(f"Used by {uses_in_words(uses)}. To retire {user} instead, untick “Active”.")
        return deleted, counts, needed, protected


@admin.register(Group)
class GroupAdmin(SuperusersOnly, auth_admin.GroupAdmin):
    menu = ("People", "badge")


class TokenForm(django_forms.Form):
    name = django_forms.CharField(label="What it is for", max_length=100)
    user = django_forms.ModelChoiceField(User.objects.none(), label="Acts as")
    days = django_forms.IntegerField(
        label="Days it lasts", required=False, min_value=1, max_value=LONGEST_DAYS, help_text="Empty for no end."
    )


@admin.register(Token)
class TokenAdmin(ModelAdmin):
    """Everyone manages their own tokens, and superusers everyone's."""

    menu = ("People", "key")
    list_display = ("name", "user", "created", "expires")
    list_display_links = None
    ordering = ("-created",)
    actions = ["revoke"]

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return obj is None

    has_add_permission = has_module_permission = has_view_permission

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return bool(request.user.is_superuser)  # Deleting a user takes their tokens along.

    def get_queryset(self, request: Any) -> QuerySet[Token]:
        tokens = live_tokens().filter(kind=Token.Kind.SCRIPT)
        return tokens if request.user.is_superuser else tokens.filter(user=request.user)

    @admin.action(description="Revoke the chosen tokens")
    def revoke(self, request: HttpRequest, queryset: QuerySet[Token]) -> None:
        messages.success(request, f"Revoked {revoke_tokens(queryset)}.")

    def add_view(self, request: Any, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        form: Any = TokenForm(request.POST or None, initial={"user": request.user}, label_suffix="")
        users = User.objects.filter(is_active=True).order_by("username")
        form.fields["user"].queryset = users if request.user.is_superuser else users.filter(id=request.user.id)
        secret = ""
        if form.is_valid():
            user, name, days = (form.cleaned_data[field] for field in ("user", "name", "days"))
            _, secret = issue_token(user, name=name, lifetime=timedelta(days) if days else None)
        context = {"opts": self.opts, "title": "New token", "form": form, "secret": secret}
        return TemplateResponse(request, "accounts/new_token.html", self.admin_site.each_context(request) | context)
