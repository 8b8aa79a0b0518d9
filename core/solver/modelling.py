"""Pyomo's modelling names, imported without the parts that no model here uses.

`pyomo.environ` loads an interface to every solver, and Pyomo imports `scipy.stats` as soon as anything
imports SciPy. Together those take longer than solving a small merger.
"""

import scipy  # noqa: F401 - first, so that Pyomo looks at it now and not later

from ..common.imports import put_off

with put_off("scipy.stats", "scipy.integrate"):
    import pyomo.common.dependencies  # noqa: F401

import pyomo.core as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

MIXED_FORM = StandardFormFormat.MIXED_STANDARD_FORM

__all__ = ["MIXED_FORM", "InfeasibleConstraintException", "LinearStandardFormCompiler", "pyo"]
