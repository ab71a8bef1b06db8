from django.apps import AppConfig
from django.contrib.auth import user_login_failed

from folio_storage.accounts.lockout import log_failed_sign_in


class AccountsConfig(AppConfig):
    name = "folio_storage.accounts"

    def ready(self) -> None:
        user_login_failed.connect(log_failed_sign_in)
