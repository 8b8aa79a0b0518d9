"""The study's distance unit and its brands' short names."""

from functools import partial

import streamlit as st

from branchfold.core.common.presentation import LONGEST_SHORT_NAME
from branchfold.core.errors import InputError
from branchfold.core.impact import SETTINGS_PART, ImpactSettings
from branchfold.core.impact.units import DisplayUnit
from branchfold.core.network import Network

from ..common.display import plain
from ..common.inputs import Fields, bound
from .session import OpenStudy

_MOST_NAMED = 12


def choose_distance_unit(study: OpenStudy, network: Network, key: str, **options: str) -> None:
    impact = Fields.of_part(study, SETTINGS_PART, ImpactSettings)

    def save(unit: str) -> None:
        Fields.of_settings(study, "presentation").change(miles=unit == "miles")
        if impact.read().miles is not None:  # an older study chose the unit for its impact alone
            impact.change(miles=None)
        study.redraw()

    unit = DisplayUnit.straight(network, impact.read()).name
    bound(st.radio, "Distances in", unit, save, key, options=["km", "miles"], horizontal=True, **options)


def edit_short_names(study: OpenStudy, network: Network) -> None:
    presentation = Fields.of_settings(study, "presentation")

    def save(brand: str, typed: str) -> None:
        name, chosen = typed.strip(), presentation.read().short_names
        if name in (short for other, short in network.short_names.items() if other != brand):
            raise InputError(f"Another brand is already called “{name}”. Give each its own short name.")
        others = {other: short for other, short in chosen.items() if other != brand}
        presentation.change(short_names=others | ({brand: name} if name else {}))

    st.caption("Short names, for headlines, legends and charts. Tables keep the full ones.")
    for place, (brand, short) in enumerate(list(network.short_names.items())[:_MOST_NAMED]):
        chosen = presentation.read().short_names.get(brand, "")
        options = {"placeholder": short, "max_chars": LONGEST_SHORT_NAME}
        bound(
            st.text_input,
            plain(brand),
            chosen,
            partial(save, brand),
            study.key(f"short-name-{place}"),
            **options,
        )
