"""Windows' loader with no Visual C++ runtime: the extension module named by LACKING will not load."""

import os
from importlib.machinery import ExtensionFileLoader

create = ExtensionFileLoader.create_module


def refuse(loader, spec):
    if spec.name.startswith(os.environ["LACKING"]):
        raise ImportError(f"DLL load failed while importing {spec.name}: The specified module could not be found.")
    return create(loader, spec)


ExtensionFileLoader.create_module = refuse
