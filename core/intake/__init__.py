"""Bytes → cells → a checked table or network. Every file that Branchfold reads comes through here."""

from .assumptions import (
    Assumptions,
    Figures,
    Filled,
    deposit_unit,
    fill_assumptions,
    lacking_figures,
    usual_figure,
)
from .branch_columns import BRANCH_COLUMNS, BRANCH_ID, LATITUDE, LONGITUDE, NAME, POSITION
from .branches import inspect_network, load_network, read_network
from .columns import Column, template
from .coordinates import coordinate_systems
from .decoding import ENCODINGS
from .findings import Finding, Fix
from .limits import file_content
from .mapping import mappable
from .matrix import PAIR_COLUMNS, Matrix, inspect_matrix, read_matrix
from .options import Correction, ReadOptions
from .reading import Reading
from .sources import FILE_TYPES, sheet_names
from .summary import brand_summary, network_sentence
from .table import Table, inspect_table, read_table
from .travel import DISTANCE_UNITS, inspect_travel, with_travel_matrix, without_travel_matrix

__all__ = [
    "BRANCH_COLUMNS",
    "BRANCH_ID",
    "DISTANCE_UNITS",
    "ENCODINGS",
    "FILE_TYPES",
    "LATITUDE",
    "LONGITUDE",
    "NAME",
    "PAIR_COLUMNS",
    "POSITION",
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
    "coordinate_systems",
    "deposit_unit",
    "file_content",
    "fill_assumptions",
    "inspect_matrix",
    "inspect_network",
    "inspect_table",
    "inspect_travel",
    "lacking_figures",
    "load_network",
    "mappable",
    "network_sentence",
    "read_matrix",
    "read_network",
    "read_table",
    "sheet_names",
    "template",
    "usual_figure",
    "with_travel_matrix",
    "without_travel_matrix",
]
