"""A network's branches as map markers."""

from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

from ..geo import Floats
from ..network import Network
from .maps import Key, Layer, MapView, Marker, Shape, markers, roster_of
from .roads import street_keys, street_layers
from .style import brand_colours

_ROSTERS: "WeakKeyDictionary[Network, str]" = WeakKeyDictionary()


def positions(network: Network) -> Floats:
    """Latitude and longitude, n × 2."""
    return network.branches[["lat", "lon"]].to_numpy(dtype=float)


def branch_markers(
    network: Network,
    rows: Iterable[int] | None = None,
    shape: Shape = "dot",
    size: float = 6,
    colour: str | None = None,
    notes: str | Sequence[str] = "",
) -> list[Marker]:
    """In their brands' colours unless one is given. `notes` ends the tooltips: one for all, or one each."""
    colours, brands, labels = (
        brand_colours(network.brands),
        network.branches["brand"].tolist(),
        network.labels,
    )
    places = positions(network).round(6).tolist()
    said = [notes] * len(labels) if isinstance(notes, str) else notes
    return [
        Marker(
            places[row][0],
            places[row][1],
            colour or colours[brands[row]],
            shape,
            size,
            [labels[row], brands[row], *said[row].splitlines()],
            row,
        )
        for row in (range(len(labels)) if rows is None else map(int, rows))
    ]


def branch_roster(network: Network) -> str:
    """For `roster_markers`."""
    if network not in _ROSTERS:
        _ROSTERS[network] = roster_of(branch_markers(network))
    return _ROSTERS[network]


def halo(network: Network, rows: Iterable[int], colour: str, size: float = 12) -> Layer:
    """Rings that single branches out without getting in the way of a click."""
    places = positions(network).tolist()
    return markers(
        Marker(places[row][0], places[row][1], colour, "ring", size, row=row) for row in map(int, rows)
    )


def brand_keys(network: Network) -> list[Key]:
    return [
        Key(network.short_names[brand], colour) for brand, colour in brand_colours(network.brands).items()
    ]


def network_view(
    network: Network, layers: Sequence[Layer] | None = None, keys: Sequence[Key] | None = None
) -> MapView:
    """By default, every branch by brand."""
    lat, lon = positions(network).T
    layers = [markers(branch_markers(network))] if layers is None else layers
    legend = [*(brand_keys(network) if keys is None else keys), *street_keys(network.roads)]
    return MapView(
        lat, lon, [*street_layers(network.roads), *layers], legend, miles=network.straight_unit == "mi"
    )
