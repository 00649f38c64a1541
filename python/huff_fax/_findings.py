"""Passes on what the library found in an input."""

from __future__ import annotations

import logging
import warnings
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from . import _native

_LOG = logging.getLogger("huff_fax")


class Finding(str):
    """One thing to know about an input. It is its text, and has the fields of the program's `--json`."""

    kind: str
    """What it is about, such as "rows_repaired" or "text_left_out". Kinds keep their names."""
    severity: Literal["note", "omission", "damage"]
    """How much it matters. Damage is the program's exit status 3."""
    pages: list[int]
    """The pages of the input that it concerns, counted from 1."""

    @property
    def text(self) -> str:
        """A line for people, which is safe to print. The wording may change."""
        return str(self)


class DamageWarning(UserWarning):
    """Rows were repaired or lost, or a page or a part of one was left out."""

    finding: Finding | None = None
    """What was found, unless the data was a bare stream."""


def report(name: str, found: list[_native.Finding]) -> list[Finding]:
    """Warns the caller's caller of damage, logs the rest, and returns all the findings."""
    findings = []
    for fields in found:
        finding = Finding(fields["text"])
        finding.kind, finding.severity, finding.pages = fields["kind"], fields["severity"], fields["pages"]
        findings.append(finding)
        if finding.severity == "note":
            _LOG.info("%s: %s", name, finding)
        else:
            warning = DamageWarning(f"{name}: {finding}")
            warning.finding = finding
            warnings.warn(warning, stacklevel=3)
    return findings
