"""Runs the service: `serve`, its first start and its health."""
