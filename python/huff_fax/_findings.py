"""Passes on what the library found in an input."""

from __future__ import annotations

import logging
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._native import Finding

_LOG = logging.getLogger("huff_fax")


class DamageWarning(UserWarning):
    """Rows were repaired or lost, or a page or a part of one was left out."""


def report(name: str, findings: list[Finding]) -> list[str]:
    """Warns the caller's caller of damage, logs the rest, and returns all the lines."""
    for finding in findings:
        if finding["is_damage"]:
            warnings.warn(f"{name}: {finding['text']}", DamageWarning, stacklevel=3)
        else:
            _LOG.info("%s: %s", name, finding["text"])
    return [finding["text"] for finding in findings]
