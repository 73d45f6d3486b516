"""Rechecks a plan against its case, without the model."""

from .rules import audit

__all__ = ["audit"]
