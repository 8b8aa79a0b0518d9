"""The user's answers about one file. With the file's bytes they decide all that is read from it."""

from typing import Literal

from pydantic import Field

from ..common.values import Value

DecimalMark = Literal[".", ","]


class Correction(Value):
    """What one cell should say. The file itself is never changed."""

    row: int = Field(ge=1)
    column: str  # as the file heads it
    value: str


class ReadOptions(Value):
    """Rows are numbered as a spreadsheet numbers them. Whatever is left unset is worked out from the file."""

    sheet: str | None = None  # or a layer, or a member of a zip
    encoding: str | None = None
    header_row: int | None = Field(default=None, ge=1)
    columns: dict[str, str] = Field(default_factory=dict)  # our name → the file's heading, or "" for none
    decimal_mark: DecimalMark | None = None  # settles every column that could be read either way
    decimal_marks: dict[str, DecimalMark] = Field(default_factory=dict)  # the same, by heading
    corrections: tuple[Correction, ...] = ()
    left_out: tuple[int, ...] = ()
    leave_out_empty: tuple[str, ...] = ()  # rows with nothing in any of these columns, by our names
    read_as_empty: tuple[str, ...] = ()  # marks such as "n/a"
    brand_in_ids: bool = False  # for banks that each number their branches from 1
    crs: str | None = None
    swap: bool = False  # latitude and longitude, in every row
    swapped_rows: tuple[int, ...] = ()
    brands: tuple[str, ...] = ()  # the merging banks; the rest become competitors
    states: tuple[str, ...] = ()
    metros: tuple[str, ...] = ()
    plan_limited_service: bool = False  # FDIC offices that are not full-service count as branches
    lock_main_offices: bool = True  # FDIC main offices
    accepted_positions: tuple[int, ...] = ()  # rows whose rough position the user accepts
    accept_rough: bool = False  # the same, for every row
    distance_unit: Literal["m", "km", "mi", "min", "s"] | None = None  # of a matrix

    def corrected(self, row: int, column: str, value: str) -> "ReadOptions":
        others = tuple(c for c in self.corrections if (c.row, c.column) != (row, column))
        return self.changed(corrections=(*others, Correction(row=row, column=column, value=value)))
