"""Branchfold without its pages: intake, models, figures, reports and the store."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType


class _ShortName:
    """Answers `import core.x`, which works in a clone, with the very module `branchfold.core.x`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_ours = name.startswith("core.") and not name.endswith(".__main__")
        if not (is_ours and (real := find_spec(f"branchfold.{name}"))):
            return None
        is_package = real.submodule_search_locations is not None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f"branchfold.{module.__name__}")
        # Importing a submodule afresh would rebind its name in the package, hiding a function of that name.
        for name in [name for name in sys.modules if name.startswith(f"branchfold.{module.__name__}.")]:
            sys.modules[name.removeprefix("branchfold.")] = sys.modules[name]


if __name__ == "core":
    sys.meta_path.insert(0, _ShortName())
    sys.modules["core"] = import_module("branchfold.core")
