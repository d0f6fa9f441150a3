"""radiopar: an offline assistant for personnel accountability reports. Only the names in `__all__` are public."""

import os
from typing import TYPE_CHECKING, Any

from assistant.errors import InputError

if TYPE_CHECKING:
    from assistant.api import hear, replay, status

__all__ = ["InputError", "hear", "replay", "status"]

# onnxruntime would queue reports for its maker. It reads this as it loads, and helper processes inherit it.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"


def __getattr__(name: str) -> Any:
    # Loaded late, so that the small helper processes for sound and speech start quickly.
    if name in __all__:
        from assistant import api

        return getattr(api, name)
    raise AttributeError(f"module 'assistant' has no attribute '{name}'")
