"""Gunicorn, set up for this service."""

import gc
from collections.abc import Sequence
from wsgiref.types import WSGIApplication

from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from gunicorn.config import Config
from gunicorn.glogging import Logger

from folio_storage.server.gunicorn.companion import Companion
from folio_storage.server.gunicorn.worker import THREADS, SlowClientWorker

LONGEST_REQUEST_LINE = 8190


class SharedLog(Logger):
    """Gives Gunicorn's log lines the form of ours."""

    def setup(self, cfg: Config) -> None:
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True


class Master(Arbiter):
    """Gunicorn's main process, which looks after the companions as it does the workers."""

    def manage_workers(self) -> None:
        super().manage_workers()
        for companion in self.app.companions:
            companion.keep_running()

    def stop(self, graceful: bool = True) -> None:  # noqa: FBT001
        super().stop(graceful)
        for companion in self.app.companions:
            companion.stop()


class Server(BaseApplication):
    def __init__(self, companions: Sequence[Companion] = (), **options: object) -> None:
        self.companions = companions
        self.options = options | {
            "worker_class": SlowClientWorker,
            "threads": THREADS,
            "preload_app": True,  # Workers then share most of their memory.
            "limit_request_line": LONGEST_REQUEST_LINE,
            "loglevel": "warning",
            "logger_class": SharedLog,
            "forwarded_allow_ips": "",  # FOLIO_BEHIND_PROXY alone says whether a proxy's headers are believed.
            "graceful_timeout": 25,
            "control_socket_disable": True,
        }
        super().__init__()

    def run(self) -> None:
        Master(self).run()

    def load_config(self) -> None:
        for name, value in self.options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> WSGIApplication:
        application = get_internal_wsgi_application()
        get_resolver().url_patterns  # noqa: B018 - imports every view before the workers fork
        connections.close_all()  # A connection cannot be shared with them.
        gc.freeze()  # The collector would otherwise touch, and so copy, what they share.
        return application
