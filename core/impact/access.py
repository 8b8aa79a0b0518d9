"""The people who have a bank branch within reach today, and none after the plan."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common import words
from ..geo import Floats
from ..merger.problem import Flags
from ..network import Network
from .population import Population
from .settings import AREAS, ImpactSettings
from .topic import MissingData
from .units import DisplayUnit


@dataclass(frozen=True, eq=False)
class Access:
    """`points` has name, lat, lon, people and area, and in metres the reach and the nearest branch
    `today` and `after`."""

    points: pd.DataFrame
    display_unit: DisplayUnit
    rivals: int  # competitors' branches that were counted
    assumed: tuple[str, ...]

    @property
    def without_today(self) -> pd.Series:
        return self.points["today"] > self.points["reach"]

    @property
    def loses(self) -> pd.Series:
        return (self.points["after"] > self.points["reach"]) & ~self.without_today

    @property
    def losing(self) -> pd.DataFrame:
        """The inhabited points that lose access, the most people first."""
        points = self.points[self.loses & (self.points["people"] > 0)]
        return points.sort_values("people", ascending=False, kind="stable")

    @property
    def people_losing(self) -> float:
        return float(self.points["people"][self.loses].sum())

    def sentences(self, currency: str = "") -> list[str]:
        people = self.points["people"]
        if self.without_today.all():
            return [
                "No population point has a branch within reach even today: check that it is the right table."
            ]
        answer = "Nobody loses access to a branch"
        if self.people_losing:
            who = words.count(self.people_losing, "person loses", "people lose")
            answer = f"{who} access to a branch, in {words.count(len(self.losing), 'place')}"
        counting = "counting competitors" if self.rivals else "counting only the merging banks"
        return [
            f"{answer}, {counting}.",
            f"Of {words.count(people.sum(), 'person', 'people')} in the table, "
            f"{words.count(people[self.without_today].sum(), 'has', 'have')} none within reach even today.",
        ]

    def tables(self) -> dict[str, pd.DataFrame]:
        people, unit, losing = self.points["people"], self.display_unit.name, self.losing
        figures = {
            "People": people,
            "Without access today": people * self.without_today,
            "Lose access": people * self.loses,
        }
        area = self.points["area"]
        by_area = pd.DataFrame(figures).groupby(area).sum().reindex(list(AREAS)).dropna()
        reach = self.points["reach"].groupby(area).first()[by_area.index]
        by_area.insert(0, f"Reach ({unit})", self.display_unit.cells(reach))
        by_area.insert(0, "Kind of area", by_area.index.str.capitalize())
        places = {
            "Place": losing["name"].tolist(),
            "Kind of area": losing["area"].str.capitalize().tolist(),
            "People": losing["people"].to_numpy(),
            f"Nearest branch today ({unit})": self.display_unit.cells(losing["today"]),
            f"After the plan ({unit})": self.display_unit.cells(losing["after"]),
        }
        tables = {"Access": by_area.reset_index(drop=True)}
        return tables | ({"Places losing access": pd.DataFrame(places)} if len(losing) else {})


def access_of(
    network: Network, is_open: Flags, population: Population | None, settings: ImpactSettings
) -> Access | MissingData:
    if population is None:
        return MissingData(
            "To count the people who lose access, add a table of population points with the columns "
            "“lat”, “lon” and “population”."
        )
    points, display_unit = pd.DataFrame(dict(population)), DisplayUnit.straight(network, settings)
    unsaid = points["area"] == ""
    points["area"] = points["area"].mask(unsaid, settings.usual_area)
    points["reach"] = points["area"].map({area: settings.reach(area) for area in AREAS})

    own = network.branches[["lat", "lon"]]
    rivals = own[:0] if network.competitors is None else network.competitors[["lat", "lon"]].dropna()
    points["after"] = _to_nearest(network, points, pd.concat([own[is_open], rivals]))
    points["today"] = np.minimum(points["after"], _to_nearest(network, points, own[~is_open]))

    reaches = words.listing(f"{display_unit.text(settings.reach(area))} ({area})" for area in AREAS)
    assumed = [f"Access is assumed to mean a branch of any bank within {reaches}, in a straight line."]
    if unsaid.any():
        places = words.count(int(unsaid.sum()), "population point is", "population points are")
        assumed.append(f"With no kind of area given, {places} assumed to be {settings.usual_area}.")
    return Access(points, display_unit, len(rivals), tuple(assumed))


def _to_nearest(network: Network, points: pd.DataFrame, branches: pd.DataFrame) -> Floats:
    if branches.empty:
        return np.full(len(points), np.inf)
    distances = network.distances_between(points, branches)
    return distances.nearest(np.arange(len(points)), np.arange(len(branches)))[1][:, 0]
