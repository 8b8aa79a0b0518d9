"""Makes this folder the package `branchfold` in a clone that is not installed, whatever the folder's name."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

_spec = spec_from_file_location("branchfold", Path(__file__).resolve().with_name("__init__.py"))
assert _spec and _spec.loader
sys.modules["branchfold"] = _package = module_from_spec(_spec)
_spec.loader.exec_module(_package)
