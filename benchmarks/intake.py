"""Reading branch files of growing size, against pandas reading the same bytes with no checks at all."""

import io
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from branchfold.core.intake import ReadOptions, load_network

from .harness import Row, reference, timed

SIZES = (12_500, 25_000, 50_000, 100_000)
TRUIST = ReadOptions(brands=("SunTrust Bank", "Branch Banking and Trust Company"))
_PERSIAN = str.maketrans("0123456789.,", "۰۱۲۳۴۵۶۷۸۹٫٬")


def _grown(name: str, rows: int, id_column: str, position: list[str]) -> pd.DataFrame:
    """The file's rows over and over, with new ids and perturbed positions."""
    table = pd.read_csv(reference("merger", name))
    table = table.iloc[np.arange(rows) % len(table)].reset_index(drop=True)
    table[position] = (table[position] + np.random.default_rng(0).normal(0, 0.05, (rows, 2))).round(6)
    return table.assign(**{id_column: np.arange(1, rows + 1)})


def _branches(rows: int) -> pd.DataFrame:
    return _grown("national_4400.csv", rows, "branch_id", ["lat", "lon"])


def _tidy(rows: int) -> bytes:
    return _branches(rows).to_csv(index=False).encode()


def _untidy(rows: int) -> bytes:
    """UTF-16 with a title, and every number in Persian digits with separators."""
    table = _branches(rows)
    for column in table.columns[2:]:
        table[column] = [f"{value:,}".translate(_PERSIAN) for value in table[column]]
    return ("Branches\n\n" + table.to_csv(index=False, sep="\t")).encode("utf-16")


def _workbook(rows: int) -> bytes:
    _branches(rows).to_excel(packed := io.BytesIO(), index=False, engine="xlsxwriter")
    return packed.getvalue()


def _summary_of_deposits(rows: int) -> bytes:
    table = _grown("fdic_sod_2018_richmond.csv", rows, "UNINUMBR", ["SIMS_LATITUDE", "SIMS_LONGITUDE"])
    return table.to_csv(index=False).encode()


def _ours(path: Path, options: ReadOptions | None) -> int:
    network = load_network(path, options)
    return len(network.branches) + (0 if network.competitors is None else len(network.competitors))


def _pandas(path: Path) -> int:
    if path.suffix == ".xlsx":
        return len(pd.read_excel(path, engine="calamine"))
    if path.suffix == ".tsv":
        return len(pd.read_csv(path, sep="\t", encoding="utf-16", skiprows=2))
    return len(pd.read_csv(path, low_memory=False))


def _rows(
    title: str,
    write: Callable[[int], bytes],
    suffix: str,
    sizes: tuple[int, ...],
    options: ReadOptions | None = None,
) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for size in sizes:
            (path := Path(folder, f"branches{suffix}")).write_bytes(write(size))
            ours, baseline = timed(_ours, path, options), timed(_pandas, path)
            check = (
                f"{ours.result:,} of {baseline.result:,} rows read; {1e6 * ours.seconds / size:.0f} µs a row"
            )
            yield Row(f"{title}, {size:,} rows", ours, baseline, "pandas, unchecked", check)


def growth() -> Iterator[Row]:
    yield from _rows("CSV of 17 columns", _tidy, ".csv", SIZES)


def formats() -> Iterator[Row]:
    yield from _rows("UTF-16 in Persian digits", _untidy, ".tsv", SIZES[-1:])
    yield from _rows("xlsx", _workbook, ".xlsx", SIZES[-1:])
    yield from _rows("FDIC layout of 80 columns", _summary_of_deposits, ".csv", (22_000, 88_000), TRUIST)


CASES = {"growth": growth, "formats": formats}
