"""Acquisitions units, their members, and acquisition methods."""
