"""CSV that a spreadsheet opens correctly, and in which no name becomes a formula."""

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads anything but ASCII."""
    safe = table.astype(object).map(_as_text).rename(columns=_as_text)
    return safe.to_csv(index=False).encode("utf-8-sig")
