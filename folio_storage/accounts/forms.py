"""Django's forms for users and groups, with the site's own inputs and words."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.models import Group, Permission
from django.db import transaction

from folio_storage.accounts.models import User
from folio_storage.accounts.superusers import LAST_SUPERUSER, is_last_superuser
from folio_storage.accounts.tokens import LONGEST_DAYS, USUAL_DAYS, revoke_tokens, script_tokens
from folio_storage.records import registry

ACTIONS = ("view", "add", "change", "delete")
PASSWORD_ADVICE = "At least 8 characters. Not only digits, a common password, or like the user's name."
YES_OR_NO = [("", "Any"), ("1", "Yes"), ("0", "No")]


class Ticks(forms.CheckboxSelectMultiple):
    template_name = "accounts/ticks.html"
    is_group = is_wide = True


class Rights(Ticks):
    """A row for each kind of record. Other permissions open nothing, and show only where they are held."""

    template_name = "accounts/rights.html"

    def get_context(self, name: str, value: Any, attrs: object) -> dict[str, Any]:
        held = set(map(str, value or ()))
        models = {resource.model for resource in registry.resources.values()}
        rows: dict[tuple[str, int], dict[str, str]] = defaultdict(lambda: dict.fromkeys(ACTIONS, ""))
        for right in Permission.objects.select_related("content_type"):
            model = right.content_type.model_class()
            if model in models or str(right.id) in held:
                records = str(model._meta.verbose_name_plural) if model else right.content_type.model
                rows[records, right.content_type_id][right.codename.partition("_")[0]] = str(right.id)
        in_order = [(key[0], rows[key]) for key in sorted(rows, key=lambda key: key[0].casefold())]
        return {"widget": {"name": name}, "actions": ACTIONS, "rows": in_order, "held": held}


class PlainAdvice(forms.BaseForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            if name.endswith("password1"):
                field.help_text = PASSWORD_ADVICE
            elif name.endswith("password2"):
                field.label, field.help_text = "The same again", ""


class NewUserForm(PlainAdvice, auth_forms.AdminUserCreationForm):
    pass


class UserForm(auth_forms.UserChangeForm):
    revoke_tokens = forms.BooleanField(
        label="If Active is unticked, also revoke their tokens for scripts",
        help_text="Otherwise the tokens work again when the user is made active.",
        required=False,
        initial=True,
    )

    def clean(self) -> dict[str, Any] | None:
        stays_one = all(self.cleaned_data[flag] for flag in ("is_superuser", "is_staff", "is_active"))
        if not stays_one and is_last_superuser(self.instance):
            raise forms.ValidationError(LAST_SUPERUSER)
        return super().clean()

    def save(self, commit: bool = True) -> User:  # noqa: FBT001
        if self.cleaned_data["revoke_tokens"] and not self.cleaned_data["is_active"]:
            revoke_tokens(script_tokens(self.instance))
        return super().save(commit)


class PasswordForm(PlainAdvice):
    """Offers to revoke the user's tokens, as whoever knew the old password could have made one."""

    user: User

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if names := list(script_tokens(self.user).order_by("created").values_list("name", flat=True)):
            self.fields["revoke_tokens"] = forms.BooleanField(
                label="Also revoke the tokens for scripts", help_text=", ".join(names), required=False, initial=True
            )

    @transaction.atomic
    def save(self, commit: bool = True) -> User:  # noqa: FBT001
        if self.cleaned_data.get("revoke_tokens"):
            revoke_tokens(script_tokens(self.user))
        return super().save(commit)  # type: ignore[misc]


class NewPasswordForm(PasswordForm, auth_forms.AdminPasswordChangeForm):
    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("usable_password") == "false" and is_last_superuser(self.user):
            raise forms.ValidationError(LAST_SUPERUSER)
        return super().clean()


class OwnPasswordForm(PasswordForm, auth_forms.PasswordChangeForm):
    pass


class UserFilters(forms.Form):
    """Named as Django's list takes them."""

    groups__id__exact = forms.ModelChoiceField(
        Group.objects.order_by("name"), label="Group", empty_label="Any", required=False
    )
    is_active__exact = forms.ChoiceField(choices=YES_OR_NO, label="Active", required=False)
    is_staff__exact = forms.ChoiceField(choices=YES_OR_NO, label="Staff status", required=False)
    is_superuser__exact = forms.ChoiceField(choices=YES_OR_NO, label="Superuser", required=False)


class TokenForm(forms.Form):
    id = forms.UUIDField(widget=forms.HiddenInput, required=False)  # The token's, so that a form makes only one.
    name = forms.CharField(label="What it is for", max_length=100)
    user = forms.ModelChoiceField(User.objects.none(), label="Acts as")
    days = forms.IntegerField(
        label="Days it lasts", required=False, initial=USUAL_DAYS, min_value=1, max_value=LONGEST_DAYS
    )
    no_end = forms.BooleanField(label="No end: it lasts until it is revoked", required=False)

    def lifetime(self) -> timedelta | None:
        return None if self.cleaned_data["no_end"] else timedelta(self.cleaned_data["days"] or USUAL_DAYS)
