"""Someone must always be left who can manage users."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX

from folio_storage.accounts.models import User

LAST_SUPERUSER = "This is the only superuser who can sign in to these pages. Make someone else one first."


def is_last_superuser(user: User) -> bool:
    """Goes by what is stored. It locks the superusers, so that two cannot each remove the other."""
    able = User.objects.filter(is_superuser=True, is_staff=True, is_active=True)
    able = able.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)
    return list(able.select_for_update(no_key=True).order_by("id").values_list("id", flat=True)) == [user.id]
