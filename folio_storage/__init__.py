"""The machinery that no domain owns."""

__version__ = "1.1.0"
