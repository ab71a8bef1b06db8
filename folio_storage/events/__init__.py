"""Kafka: audit events out, and other modules' messages in. Nothing here runs unless KAFKA_HOST is set."""
