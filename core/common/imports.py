"""Most of a short command's time goes to importing libraries. These cut it."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


def collect_garbage_seldom() -> None:
    """For Branchfold's own processes. Python would search each library's objects many times, and at exit."""
    gc.set_threshold(100_000, 5, 5)
    atexit.register(gc.freeze)


@contextmanager
def put_off(*modules: str) -> Iterator[None]:
    """Meanwhile, importing these does nothing. For a package that loads its parts on first use."""
    absent = [name for name in modules if name not in sys.modules]
    sys.modules.update({name: ModuleType(name) for name in absent})
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]
