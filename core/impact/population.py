"""The optional table of where people live."""

from dataclasses import replace
from typing import Literal, Self

from pydantic import model_validator

from ..common.values import Value
from ..intake import LATITUDE, LONGITUDE, Column, ReadOptions, Table, read_table
from .settings import Area

POPULATION_PART = "population"

POPULATION_COLUMNS = (
    Column(
        "name",
        "text",
        meaning="what the place is called",
        when_absent="its row number is shown",
        examples=("Old Town", "Hillside", "Marsh Farms"),
        aliases=("place", "place name", "district", "geoid", "tract", "نام", "محله", "nombre", "nom", "id"),
    ),
    replace(LATITUDE, examples=(51.4551, 51.4820, 51.3905)),
    replace(LONGITUDE, examples=(-2.5930, -2.6245, -2.7410)),
    Column(
        "population",
        required=True,
        minimum=0,
        meaning="people who live at or around the point",
        examples=(5200, 3100, 450),
        aliases=(
            "people",
            "residents",
            "inhabitants",
            "pop",
            "جمعیت",
            "población",
            "habitantes",
            "habitants",
        ),
    ),
    Column(
        "area_type",
        "choice",
        label="Kind of area",
        meaning="urban, suburban or rural, which sets how near a branch must be",
        when_absent="a stated assumption",
        examples=("urban", "suburban", "rural"),
        aliases=("kind of area", "urban rural", "urbanicity"),
        choices={
            "urban": ("city", "شهری", "urbano", "urbana", "urbain"),
            "suburban": ("suburb", "حومه", "suburbano", "suburbana", "périurbain"),
            "rural": ("village", "روستایی"),
            "": (),
        },
    ),
)


class Population(Value):
    """One entry in each field for every point."""

    name: tuple[str, ...]
    lat: tuple[float, ...]
    lon: tuple[float, ...]
    people: tuple[float, ...]
    area: tuple[Area | Literal[""], ...]

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if not self.name or any(len(column) != len(self.name) for _, column in self):
            raise ValueError("Give one or more population points, each with an entry in every column")
        return self

    @classmethod
    def of(cls, table: Table) -> "Population":
        """From a table that was read against POPULATION_COLUMNS."""
        frame = table.frame
        text = frame.reindex(columns=["name", "area_type"], fill_value="")
        return cls.checked(
            name=[name or f"Row {row}" for name, row in zip(text["name"].tolist(), table.rows, strict=True)],
            lat=frame["lat"].tolist(),
            lon=frame["lon"].tolist(),
            people=frame["population"].tolist(),
            area=text["area_type"].tolist(),
        )

    @classmethod
    def read(cls, content: bytes, name: str, options: ReadOptions | None = None) -> "Population":
        """Raises an InputError with all of the file's problems."""
        return cls.of(read_table(content, name, POPULATION_COLUMNS, options))
