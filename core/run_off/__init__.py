"""The deposits that leave when a branch closes: the curve, and its measurement from two years of data."""

from .curve import MEASURED, RunOffCurve

__all__ = ["MEASURED", "RunOffCurve"]
