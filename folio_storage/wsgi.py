"""The WSGI application, for `serve` or any other server."""

import logging
import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from folio_storage.database.embedded import cluster
from folio_storage.server.logs import WithoutRequestText

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "folio_storage.settings")
application = get_wsgi_application()
if settings.DATABASES["default"]["EMBEDDED"]:
    cluster.require_data(settings.FOLIO_DATA_DIR)  # It was most likely started in the wrong folder.
logging.getLogger("gunicorn.error").addFilter(WithoutRequestText())
