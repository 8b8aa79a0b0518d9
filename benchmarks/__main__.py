"""Run the cases whose names contain any of the given words, or all of them, and print a Markdown table."""

import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from .harness import Row


def _line(row: Row) -> str:
    ours, baseline = row.ours, row.baseline
    compared = ["", "", ""]
    if baseline:
        compared = [row.against, f"{baseline.seconds:.3g} s", f"{baseline.seconds / ours.seconds:.3g}×"]
    return " | ".join(
        ["", row.case, f"{ours.seconds:.3g} s", f"{ours.megabytes:,.0f} MB", *compared, row.check, ""]
    )


def main(wanted: list[str]) -> None:
    print("| case | time | peak memory | baseline | its time | ratio | check |\n" + "|---" * 7 + "|")
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        cases = (
            {}
            if module.name == "__main__"
            else vars(import_module(f"benchmarks.{module.name}")).get("CASES", {})
        )
        for name, case in cases.items():
            if not wanted or any(word in f"{module.name}.{name}" for word in wanted):
                for row in case():
                    print(_line(row).strip(), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
