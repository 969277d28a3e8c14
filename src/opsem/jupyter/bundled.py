"""The folders that the wheel carries beside the code."""

from __future__ import annotations

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


def bundled(name: str) -> Path:
    """In a wheel, `kernel` and `notebooks` are inside the package; in a checkout, at its top."""
    packaged = _PACKAGE / "bundled" / name
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent / name
