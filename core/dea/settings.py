"""What to measure, and how to compare."""

from typing import Literal

from pydantic import Field

from ..common.values import Value


class Restriction(Value):
    """weight of `measure` ≥ (or ≤, =) `ratio` × weight of `other`, per unit of each as the file gives it."""

    measure: str
    relation: Literal["at least", "at most", "exactly"]
    ratio: float = Field(gt=0)
    other: str

    def __str__(self) -> str:
        return f"{self.measure} {self.relation} {self.ratio:.15g} × {self.other}".replace("_", " ")


class DeaSettings(Value):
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
    weight_floor: float = Field(default=0, ge=0, le=0.5)  # least share of its side's weight for a measure
    left_out: tuple[str, ...] = ()  # ids of branches that are nobody's benchmark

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
