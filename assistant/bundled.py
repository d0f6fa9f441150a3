"""Data that ships with radiopar."""

from pathlib import Path


def bundled(name: str) -> Path:
    """A top-level data folder is inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
