"""Python runs this first in every process whose PYTHONPATH holds this folder. STAND_INS names those to install."""

import importlib
import os

for name in os.environ["STAND_INS"].split():
    importlib.import_module(f"stand_in_{name}")
