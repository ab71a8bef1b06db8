"""The machinery that no domain owns."""

__version__ = "1.0.0"
