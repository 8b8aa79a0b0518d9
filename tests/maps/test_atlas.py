import numpy as np
import pytest
import shapely

from branchfold.core.atlas import Box, find_towns, frame_of, locality, nearest_large_towns, outlines_in
from branchfold.core.figures.maps import MapView
from branchfold.core.intake import load_network

QOM, RICHMOND = (34.64, 50.88), (37.54, -77.44)


def covered(kind, lat, lon):
    rings = outlines_in(Box(lat, lon, lat, lon).padded(1), kind, 0.002)
    return any(shapely.Polygon(ring).contains(shapely.Point(lon, lat)) for ring in rings if len(ring) > 3)


@pytest.mark.parametrize(
    ("place", "dry"),
    [
        (QOM, True),
        (RICHMOND, True),
        ((41.88, -87.65), True),  # Chicago, beside its lake
        ((43.5, -87.0), False),  # Lake Michigan
        ((42.0, 51.0), False),  # the Caspian
        ((27.0, -90.0), False),  # the Gulf of Mexico
        ((67.0, 184.0), True),  # Chukotka, east of 180°
        ((67.0, -176.0), True),
    ],
)
def test_land_and_water_are_where_they_belong(place, dry):
    assert (covered("land", *place) and not covered("lakes", *place)) == dry


def test_a_network_is_placed_in_words():
    def said(*places):
        lat, lon = np.transpose(places)
        return locality(lat, lon, frame_of(lat, lon).box)

    assert said(QOM) == "Qom, Iran"
    assert said(RICHMOND) == "Richmond, Virginia, United States"
    assert said(RICHMOND, (33.75, -84.39), (25.77, -80.2), (32.78, -96.8)) == "United States"
    assert said((-40, -130)) == ""


def test_suburbs_belong_to_their_city_and_towns_are_found_without_accents():
    assert nearest_large_towns([37.66, 37.5, 34.6], [-77.51, -77.6, 50.9]) == ["Richmond", "Richmond", "Qom"]
    assert find_towns(" sao paul", Box(-25, -48, -22, -45))["name"].iloc[0] == "São Paulo"


@pytest.mark.parametrize("seed", range(20))
def test_a_frame_holds_every_place_but_a_stray_wherever_it_lies(seed):
    random = np.random.default_rng(seed)
    middle = 180 if seed % 2 else random.uniform(-180, 180)
    lat, lon = random.uniform(-18, -16, 60), (middle + random.uniform(-1, 1, 60) + 180) % 360 - 180
    lat[7], lon[7] = 40, random.uniform(-180, 180)
    box, outliers = frame_of(lat, lon)
    assert outliers.tolist() == [7]
    assert box.east - box.west <= 2
    assert box.padded(1e-9).holds(lat, lon).sum() == 59


def test_the_thin_ends_of_a_real_network_are_not_strays(reference):
    branches = load_network(reference / "merger" / "truist_3213.csv").branches
    box, outliers = frame_of(branches["lat"], branches["lon"])
    assert box.holds([25.77, 31.76, 40.6], [-80.2, -102, -75.5]).all()  # Miami, west Texas, Allentown
    assert not outliers.size


def test_a_city_is_sent_a_small_share_of_the_atlas():
    (_, atlas) = MapView([QOM[0]], [QOM[1]], []).base().default_js[1]
    assert len(atlas) < 250_000
