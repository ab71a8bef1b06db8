"""The product's settings, with the two baselines served by the same workers."""

from folio_storage.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.stock"
WSGI_APPLICATION = "benchmarks.floor.application"
