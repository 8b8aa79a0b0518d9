"""Bytes → cells → a checked table or network. Every file that Branchfold reads comes through here."""

from .assumptions import Assumptions, Figures, Filled, deposit_unit, fill_assumptions, usual_figure
from .branch_columns import BRANCH_COLUMNS, BRANCH_ID, LATITUDE, LONGITUDE, NAME
from .branches import inspect_network, load_network, read_network
from .columns import Column, template
from .findings import Finding, Fix
from .limits import file_content
from .matrix import PAIR_COLUMNS, Matrix, inspect_matrix, read_matrix
from .options import Correction, ReadOptions
from .reading import Reading
from .sources import FILE_TYPES, sheet_names
from .summary import brand_summary, network_sentence
from .table import Table, inspect_table, read_table
from .travel import DISTANCE_UNITS, matrix_ids, with_travel_matrix

__all__ = [
    "BRANCH_COLUMNS",
    "BRANCH_ID",
    "DISTANCE_UNITS",
    "FILE_TYPES",
    "LATITUDE",
    "LONGITUDE",
    "NAME",
    "PAIR_COLUMNS",
    "Assumptions",
    "Column",
    "Correction",
    "Figures",
    "Filled",
    "Finding",
    "Fix",
    "Matrix",
    "ReadOptions",
    "Reading",
    "Table",
    "brand_summary",
    "deposit_unit",
    "file_content",
    "fill_assumptions",
    "inspect_matrix",
    "inspect_network",
    "inspect_table",
    "load_network",
    "matrix_ids",
    "network_sentence",
    "read_matrix",
    "read_network",
    "read_table",
    "sheet_names",
    "template",
    "usual_figure",
    "with_travel_matrix",
]
