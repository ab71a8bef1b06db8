"""The WSGI application, for `serve` or any other server."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "folio_storage.settings")
application = get_wsgi_application()
