"""The planning commands' options for population points."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from ..errors import InputError
from .option_groups import in_panel
from .output import split_list
from .rule_options import read_distance
from .side_tables import read_side_table

if TYPE_CHECKING:
    from ..impact import ImpactSettings, Population
    from ..network import Network

_option = in_panel("Communities")


@dataclass(frozen=True)
class CommunityOptions:
    population: Annotated[
        Path | None, _option("FILE", "Population points, such as a Census file of centres of population.")
    ] = None
    reach: Annotated[
        str | None, _option("URBAN,SUBURBAN,RURAL", "How near a branch must be; one distance sets all three.")
    ] = None
    usual_area: Annotated[
        Literal["urban", "suburban", "rural", "inferred"],
        _option(None, "The kind of a point that states none; inferred goes by its nearest branch today."),
    ] = "urban"
    low_income_share: Annotated[float, _option("SHARE", "Low income is below this share of the median.")] = (
        0.8
    )
    low_income_below: Annotated[float | None, _option("AMOUNT", "Or else below this income.")] = None

    def population_points(self) -> "Population | None":
        from ..impact import Population, inspect_population

        if self.population is None:
            return None
        return Population.of(read_side_table(self.population, inspect_population))

    def impact_settings(self, network: "Network") -> "ImpactSettings":
        from ..impact.settings import AREAS, ImpactSettings, reach_field

        reaches: dict[str, Any] = {}
        if given := split_list(self.reach):
            if len(given) not in (1, len(AREAS)):
                raise InputError("--reach takes one distance or three. Write it like 2mi,5mi,10mi.")
            unit = network.distances_between(network.branches[["lat", "lon"]], network.branches).unit
            for area, text in zip(AREAS, given * len(AREAS), strict=False):
                reaches[reach_field(area, unit)] = read_distance("--reach", text, unit)[0]
        return ImpactSettings.checked(
            **reaches,
            usual_area=self.usual_area,
            low_income_share=self.low_income_share,
            low_income_below=self.low_income_below,
        )
