"""The one way in which records change, with its checks, locks and audit events."""
