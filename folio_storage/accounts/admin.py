"""The pages of users, groups and tokens."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group
from django.contrib.postgres.fields import ArrayField
from django.db import transaction
from django.db.models import Count, QuerySet, TextField, Value
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils import timezone

from folio_storage.accounts import forms
from folio_storage.accounts.models import Token, User
from folio_storage.accounts.pages import AccountAdmin, to_the_minute
from folio_storage.accounts.superusers import LAST_SUPERUSER, is_last_superuser
from folio_storage.accounts.tokens import issue_token, live_tokens, revoke_tokens, script_tokens
from folio_storage.gateway import runs_alone
from folio_storage.records.actor import SYSTEM
from folio_storage.records.write.references import uses_in_words, uses_of

admin.site.unregister(Group)

DOUBLE_CLICK = timedelta(seconds=2)


class SuperusersOnly(AccountAdmin):
    """Pages that no permission opens, as whoever can edit users or groups can give themselves anything."""

    def has_view_permission(self, request: Any, obj: object = None) -> bool:
        return bool(request.user.is_superuser)

    has_add_permission = has_change_permission = has_delete_permission = has_module_permission = has_view_permission


@admin.register(User)
class UserAdmin(SuperusersOnly, auth_admin.UserAdmin):
    menu = ("People", "person")
    introduction = "Who can sign in. Groups say what they may do, and acquisitions units to which records."
    form = forms.UserForm
    add_form = forms.NewUserForm
    change_password_form = forms.NewPasswordForm
    change_user_password_template = "registration/password_change_form.html"
    add_fieldsets: Any = [(None, {"fields": ("username", "password1", "password2", "is_staff", "groups")})]
    fieldsets = (
        ("User", {"fields": ("username", "first_name", "last_name", "email")}),
        ("What they may do", {"fields": ("groups", "is_active", "is_staff", "is_superuser", "revoke_tokens")}),
        ("Rights of their own", {"fields": ("user_permissions",), "classes": ("folded",)}),
    )
    list_display = ("username", "name", "in_groups", "in_units", "status", "signed_in")
    list_filter = ()
    filter_form = forms.UserFilters
    search_help_text = "Search by name or e-mail"
    unit_names: Any = Value([], ArrayField(TextField()))  # The domain that has units says how to find them.

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.annotate(units=self.unit_names).prefetch_related("groups").order_by("username")

    def get_fieldsets(self, request: HttpRequest, user: User | None = None) -> Any:
        """Offers to revoke tokens only where there are some."""
        hidden = () if user and script_tokens(user).exists() else ("revoke_tokens",)
        return [
            (name, section | {"fields": [field for field in section["fields"] if field not in hidden]})
            for name, section in super().get_fieldsets(request, user)
        ]

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> HttpResponse:
        with transaction.atomic():  # The form's check holds its locks until the save.
            return super().user_change_password(request, id, form_url)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        with transaction.atomic():  # Django opens one only for a POST.
            return super().delete_view(request, object_id, extra_context)

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        return lookup in self.filter_form.base_fields

    @admin.display(ordering="last_name")
    def name(self, user: User) -> str:
        return user.get_full_name()

    @admin.display(description="Groups")
    def in_groups(self, user: User) -> str:
        return ", ".join(sorted(group.name for group in user.groups.all()))

    @admin.display(description="Acquisitions units")
    def in_units(self, user: Any) -> str:
        return ", ".join(sorted(set(user.units)))

    def status(self, user: User) -> str:
        if not user.is_active:
            return "Not active"
        if user.is_superuser:
            return "Superuser"
        return "Staff" if user.is_staff else "API only"

    @admin.display(description="Last signed in", ordering="last_login")
    def signed_in(self, user: User) -> str:
        return to_the_minute(user.last_login)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"is_staff": True}

    def get_deleted_objects(
        self, users: Sequence[User] | QuerySet[User], request: HttpRequest
    ) -> tuple[Any, Any, Any, list[str]]:
        """Keeps the last superuser, and anyone whom a record names, as it would show only an id."""
        deleted, counts, needed, protected = super().get_deleted_objects(users, request)
        for user in users:
            if is_last_superuser(user):
                protected.append(LAST_SUPERUSER)
            elif runs_alone() and (uses := uses_of("person", user.id)):
                protected.append(f"Used by {uses_in_words(uses, SYSTEM)}. To retire {user} instead, untick “Active”.")
        return deleted, counts, needed, protected


@admin.register(Group)
class GroupAdmin(SuperusersOnly, auth_admin.GroupAdmin):
    menu = ("People", "badge")
    introduction = "A group gives its users the right to view, add, change or delete each kind of record."
    list_display = ("name", "users")
    search_help_text = "Search by name"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Group]:
        return Group.objects.annotate(user_count=Count("user")).order_by("name")

    @admin.display(ordering="user_count")
    def users(self, group: Any) -> int:
        return int(group.user_count)


@admin.register(Token)
class TokenAdmin(AccountAdmin):
    """Everyone manages their own tokens, and superusers everyone's."""

    menu = ("People", "key")
    introduction = "A token lets a script use the API with one user's rights."
    list_display = ("name", "user", "made", "ends")
    search_fields = ("name", "user__username")
    search_help_text = "Search by name or user"
    list_display_links = None
    ordering = ("-created",)
    actions = ["revoke"]

    def has_view_permission(self, request: Any, obj: object = None) -> bool:
        return obj is None

    has_add_permission = has_module_permission = has_view_permission

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def has_delete_permission(self, request: Any, obj: object = None) -> bool:
        return bool(request.user.is_superuser)  # Deleting a user takes their tokens along.

    def get_queryset(self, request: Any) -> QuerySet[Token]:
        tokens = live_tokens().filter(kind=Token.Kind.SCRIPT)
        return tokens if request.user.is_superuser else tokens.filter(user=request.user)

    @admin.display(description="Created", ordering="created")
    def made(self, token: Token) -> str:
        return to_the_minute(token.created)

    @admin.display(description="Expires", ordering="expires")
    def ends(self, token: Token) -> str:
        return to_the_minute(token.expires)

    @admin.action(description="Revoke")
    def revoke(self, request: HttpRequest, queryset: QuerySet[Token]) -> None:
        messages.success(request, f"Revoked {revoke_tokens(queryset)}.")

    def add_view(self, request: Any, form_url: str = "", extra_context: object = None) -> HttpResponse:
        form: Any = forms.TokenForm(
            request.POST or None, initial={"user": request.user, "id": uuid4()}, label_suffix=""
        )
        users = User.objects.filter(is_active=True).order_by("username")
        form.fields["user"].queryset = users if request.user.is_superuser else users.filter(id=request.user.id)
        context = {"opts": self.opts, "title": "New token", "form": form}
        if form.is_valid():
            given = form.cleaned_data
            # A double click shows only its second answer, so nobody has seen the first one's secret.
            just_made = self.get_queryset(request).filter(id=given["id"], created__gt=timezone.now() - DOUBLE_CLICK)
            if revoke_tokens(just_made):
                messages.info(request, "The form was sent twice. Only this token works.")
            if Token.objects.filter(id=given["id"]).exists():
                messages.info(request, "That token has been made already, and cannot be shown again.")
                return redirect("admin:accounts_token_changelist")
            token, secret = issue_token(
                given["user"], name=given["name"], lifetime=form.lifetime(), token_id=given["id"]
            )
            context |= {"secret": secret, "ends": self.ends(token)}
        return TemplateResponse(request, "accounts/new_token.html", self.admin_site.each_context(request) | context)
