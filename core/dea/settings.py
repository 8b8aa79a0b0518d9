"""The measures and options of a DEA model."""

from typing import Literal

from pydantic import Field

from ..common.values import Value


class Restriction(Value):
    """A bound on the ratio of two weights, per unit of each measure as the file gives it.

    The weight of `measure` is at least, at most or exactly `ratio` × the weight of `other`.
    """

    measure: str
    relation: Literal["at least", "at most", "exactly"]
    ratio: float = Field(gt=0)
    other: str

    def __str__(self) -> str:
        return f"{self.measure} {self.relation} {self.ratio:.15g} × {self.other}".replace("_", " ")


class DeaSettings(Value):
    """The columns that are inputs and outputs, and the model's options. See docs/efficiency.md."""

    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    super_efficiency: bool = True
    by_brand: bool = False
    returns: Literal["constant", "variable"] = "constant"
    orientation: Literal["input", "output"] = "input"
    restrictions: tuple[Restriction, ...] = ()
    undesirable: tuple[str, ...] = ()  # outputs of which less is better
    undesirable_as: Literal["inverse", "input"] = "inverse"
    common_weights: bool = False  # overrides super_efficiency, returns and orientation
    weight_floor: float = Field(default=0, ge=0, le=0.5)  # a measure's minimum share of its side's weight
    left_out: tuple[str, ...] = ()  # ids of branches that are scored but are no benchmark

    @property
    def measures(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.inputs + self.outputs + self.undesirable))

    @property
    def ready(self) -> bool:
        """Whether enough measures are chosen to score."""
        return all(self.sides)

    @property
    def sides(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The measures that the model takes as inputs, and those it takes as outputs."""
        wanted = tuple(name for name in self.outputs if name not in self.undesirable)
        if self.undesirable_as == "input":
            return tuple(dict.fromkeys(self.inputs + self.undesirable)), tuple(dict.fromkeys(wanted))
        return tuple(dict.fromkeys(self.inputs)), tuple(dict.fromkeys(wanted + self.undesirable))

    @property
    def in_effect(self) -> "DeaSettings":
        """These settings without the options that common weights override."""
        if not self.common_weights:
            return self
        return self.changed(super_efficiency=False, returns="constant", orientation="input")
