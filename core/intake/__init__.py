"""Bytes → cells → a checked table or network. Every file that Branchfold reads comes through here."""

from .assumptions import Assumptions, Figures, Filled, deposit_unit, fill_assumptions, usual_figure
from .branch_columns import BRANCH_COLUMNS, BRANCH_ID, LATITUDE, LONGITUDE, NAME
from .columns import Column, template
from .options import Correction, ReadOptions
from .table import (
    Matrix,
    Table,
    file_content,
    load_network,
    read_matrix,
    read_network,
    read_table,
    sheet_names,
)

__all__ = [
    "BRANCH_COLUMNS",
    "BRANCH_ID",
    "LATITUDE",
    "LONGITUDE",
    "NAME",
    "Assumptions",
    "Column",
    "Correction",
    "Figures",
    "Filled",
    "Matrix",
    "ReadOptions",
    "Table",
    "deposit_unit",
    "file_content",
    "fill_assumptions",
    "load_network",
    "read_matrix",
    "read_network",
    "read_table",
    "sheet_names",
    "template",
    "usual_figure",
]
