"""Makes an installation, or one more tenant, ready to serve."""

import secrets
from dataclasses import dataclass
from datetime import timedelta

from django.core.management import call_command
from django.db import transaction

from folio_storage import environment
from folio_storage.accounts.models import User
from folio_storage.accounts.tokens import issue_token
from folio_storage.database.failover import refuse_lossy_failover
from folio_storage.tenants.schemas import create_schema, lock_schemas, use_tenant
from folio_storage.transfer.demo import load_demo
from folio_storage.transfer.reference_data import load_reference_data

FIRST_USER = "admin"
TRIAL_TOKEN_LIFETIME = timedelta(hours=1)


@dataclass
class Welcome:
    password: str = ""  # Only if it was made just now.
    token: str = ""


def install_tenant(name: str) -> None:
    """Creates a tenant or brings it up to date."""
    with transaction.atomic(), use_tenant(name):
        lock_schemas()
        create_schema(name)
        call_command("migrate", tenant=name, verbosity=0, interactive=False, skip_checks=True)


def create_first_user(password: str = "") -> str:
    """Makes the first superuser, and returns the password if it had to be made up."""
    chosen = password or environment.text("FOLIO_ADMIN_PASSWORD")
    generated = "" if chosen else secrets.token_urlsafe(12)
    User.objects.create_superuser(FIRST_USER, password=chosen or generated)
    return generated


def prepare(*, demo: bool, with_token: bool) -> Welcome:
    refuse_lossy_failover()
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    welcome = Welcome()
    with transaction.atomic():
        lock_schemas()
        if not User.objects.exists():
            load_reference_data()
            welcome.password = create_first_user(environment.text("FOLIO_FIRST_PASSWORD"))
        if demo:
            load_demo()
        user = User.objects.filter(is_superuser=True, is_active=True).order_by("date_joined").first()
        if user and with_token:
            _, welcome.token = issue_token(user, name="Printed by serve", lifetime=TRIAL_TOKEN_LIFETIME)
    return welcome
