"""Bytes → cells → a checked table or network. Every file that Branchfold reads comes through here."""

from .branches.assumptions import (
    Assumptions,
    Figures,
    Filled,
    deposit_unit,
    fill_assumptions,
    lacking_figures,
    usual_figure,
)
from .branches.columns import BRANCH_COLUMNS, BRANCH_ID, LATITUDE, LONGITUDE, NAME, POSITION
from .branches.loading import inspect_network, load_network, read_network
from .branches.summary import brand_summary, network_sentence
from .branches.uploads import Upload
from .findings import Finding, Fix
from .formats.decoding import ENCODINGS
from .formats.limits import file_content
from .formats.sources import FILE_TYPES, sheet_names
from .matrices.matrix import PAIR_COLUMNS, Matrix, inspect_matrix, read_matrix
from .matrices.travel import DISTANCE_UNITS, inspect_travel, with_travel_matrix, without_travel_matrix
from .options import Correction, ReadOptions
from .road_times import measure_by_road
from .tables.columns import Column, template
from .tables.coordinates import coordinate_systems
from .tables.mapping import mappable
from .tables.reading import Reading
from .tables.table import Table, inspect_table, read_table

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
    "Upload",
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
    "measure_by_road",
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
