"""Native libraries: keep onnxruntime offline, and explain one that will not load."""

import sys
from typing import Any


def load_onnxruntime() -> Any:
    """The package sets ORT_DISABLE_TELEMETRY. This covers older Windows builds, and a host that imported it first."""
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    return onnxruntime


def explain_import(error: ImportError) -> str:
    if "DLL load failed" in str(error):
        return (
            f"A library could not be loaded ({error}). Windows most likely lacks the Microsoft Visual C++ runtime. "
            "Install it with `winget install Microsoft.VCRedist.2015+.x64`, or from Microsoft's site, and try again."
        )
    return (
        f"A library could not be loaded ({error}). Install radiopar again, into a new environment of {sys.executable}."
    )
