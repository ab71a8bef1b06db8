"""The WSGI application, for `serve` or any other server."""

import logging
import os

from django.core.wsgi import get_wsgi_application

from folio_storage.server.logs import WithoutRequestText

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "folio_storage.settings")
application = get_wsgi_application()
logging.getLogger("gunicorn.error").addFilter(WithoutRequestText())
