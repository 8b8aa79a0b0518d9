"""Run benchmarks beside their baselines, and print a Markdown table."""

import argparse
import pkgutil
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path

from tests.reference import PublicDataMissingError

from .harness import Row

_HEADINGS = ("case", "time", "CPU", "peak memory", "baseline", "its time", "ratio", "CPU ratio", "check")


def _cells(row: Row) -> list[str]:
    ours, baseline, compared = row.ours, row.baseline, [""] * 4
    if baseline:
        ratios = baseline.seconds / ours.seconds, baseline.cpu_seconds / ours.cpu_seconds
        compared = [row.against, f"{baseline.seconds:.3g} s", *(f"{ratio:.3g}×" for ratio in ratios)]
    own = [f"{ours.seconds:.3g} s", f"{ours.cpu_seconds:.3g} s", f"{ours.megabytes:,.0f} MB"]
    return [row.case, *own, *compared, row.check]


def _cases() -> dict[str, Callable[[], Iterator[Row]]]:
    modules = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])]
    return {
        f"{module}.{name}": case
        for module in modules
        if module != "__main__"
        for name, case in getattr(import_module(f"benchmarks.{module}"), "CASES", {}).items()
    }


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose names hold one of these")
    parser.add_argument("--list", action="store_true", help="print the names, and run nothing")
    options, cases = parser.parse_args(), _cases()
    if unknown := [word for word in options.words if not any(word in name for name in cases)]:
        parser.error(f"no case matches {', '.join(unknown)}. The cases are {', '.join(cases)}.")
    chosen = [name for name in cases if any(word in name for word in options.words or [""])]
    if options.list:
        print("\n".join(chosen))
        return
    print(f"| {' | '.join(_HEADINGS)} |\n{'|---' * len(_HEADINGS)}|")
    for name in chosen:
        try:
            for row in cases[name]():
                print(f"| {' | '.join(_cells(row))} |", flush=True)
        except PublicDataMissingError as missing:
            print(f"| {name} {'| ' * (len(_HEADINGS) - 1)}skipped: {missing} |", flush=True)


if __name__ == "__main__":
    main()
