"""The options with which a command measures on the roads of an OpenStreetMap extract."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from ..errors import InputError
from .lists import assignments
from .option_groups import in_panel
from .output import tell
from .watching import watching

if TYPE_CHECKING:
    import pandas as pd

    from ..network import Network
    from ..roads import Roads, Speeds

_option = in_panel("Roads")


@dataclass(frozen=True, kw_only=True)
class RoadOptions:
    roads: Annotated[
        Path | None, _option("X.osm.pbf", "Measure on this extract's roads. Distances are then minutes.")
    ] = None
    mode: Annotated[Literal["drive", "walk"] | None, _option("drive|walk", "By default, drive.")] = None
    speeds: Annotated[
        str | None, _option("KIND=KMH,…", "Other speeds: residential=20,ferry=0,limit_share=0.7.")
    ] = None

    def check_road_options(self, distances: Path | None) -> None:
        if self.roads and distances:
            raise InputError("--roads and --distances measure in different ways. Give only one.")
        if not self.roads and (self.mode or self.speeds):
            raise InputError("--mode and --speeds need an extract. Add --roads X.osm.pbf.")

    def roads_for(self, *tables: "pd.DataFrame") -> "Roads | None":
        """The extract's roads around the places of these tables, if one was given. Their basis is told."""
        if self.roads is None:
            return None
        import pandas as pd

        from ..intake.road_times import roads_from
        from ..roads.review import basis
        from ..store.extracts import street_cache

        places = pd.concat([table.reindex(columns=["lat", "lon"]) for table in tables])
        if places.isna().any(axis=None):
            raise InputError("--roads needs a latitude and a longitude for every place. Add them.")
        with watching() as progress:
            roads = roads_from(self.roads, places, self._speeds(), street_cache(), progress=progress)
        tell(f"Note: {basis(roads)}")
        return roads

    def _speeds(self) -> "Speeds":
        from ..roads import Speeds

        given = assignments("--speeds", self.speeds, "residential=20")
        by_kind = {kind.replace("-", "_"): speed for kind, speed in given.items()}
        others: dict[str, Any] = {
            k: by_kind.pop(k) for k in ("limit_share", "signal_seconds") if k in by_kind
        }
        return Speeds.checked(mode=self.mode or "drive", by_kind=by_kind, **others)


@dataclass(frozen=True, kw_only=True)
class BranchRoadOptions(RoadOptions):
    map_competitors: Annotated[
        bool, _option(None, "Take the extract's other banks as competitors.", "--map-competitors")
    ] = False

    def on_roads(self, network: "Network") -> "Network":
        """The network on the extract's roads, with their remarks told; or as it is, without --roads."""
        if (roads := self.roads_for(network.branches)) is None:
            if self.map_competitors:
                raise InputError("--map-competitors needs an extract. Add --roads X.osm.pbf.")
            return network
        from ..intake.road_times import with_mapped_competitors, with_roads
        from ..roads.review import road_warnings

        network = with_mapped_competitors(with_roads(network, roads), self.map_competitors)
        for warning in road_warnings(roads, network.branches, network.labels):
            tell(f"Warning: {warning}")
        return network
