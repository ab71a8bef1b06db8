"""Someone must always be left who can manage users."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX

from folio_storage.accounts.models import User

LAST_SUPERUSER = "This is the only superuser who can sign in to these pages. Make someone else one first."


def is_last_superuser(user: User) -> bool:
    """Whether no other stored superuser can sign in. It locks them, so that two cannot remove each other."""
    able = User.objects.filter(is_superuser=True, is_staff=True, is_active=True)
    able = able.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)
    return list(able.select_for_update(no_key=True).order_by("id").values_list("id", flat=True)) == [user.id]
