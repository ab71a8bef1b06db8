"""Gunicorn, as `serve` sets it up and extends it."""
