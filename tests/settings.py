"""The product's settings, with a throw-away data folder unless one is named."""

import atexit
import os
import shutil
import tempfile

if "FOLIO_DATA_DIR" not in os.environ:
    os.environ["FOLIO_DATA_DIR"] = tempfile.mkdtemp(prefix="folio-tests-")
    atexit.register(shutil.rmtree, os.environ["FOLIO_DATA_DIR"], ignore_errors=True)

for name in "EMAIL_URL", "EMAIL_FROM":  # No test may reach a mail server that it did not start.
    os.environ.pop(name, None)

os.environ["TIME_ZONE"] = "UTC"  # Wherever this machine is.

from folio_storage.settings import *  # noqa: E402, F403

LOGGING["loggers"]["folio_storage"]["level"] = "WARNING"  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # The real one is slow on purpose.
WHITENOISE_AUTOREFRESH = True  # Otherwise each test client begins by listing every static file.
