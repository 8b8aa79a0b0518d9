"""The Access and Low income tabs."""

import streamlit as st

from branchfold.core.figures.communities import closure_rate_chart, income_view
from branchfold.core.figures.impact_maps import access_view
from branchfold.core.impact import POPULATION_PART, Impact, Population
from branchfold.core.impact.topic import MissingData

from ..common.display import plain, show_map
from ..frame.session import OpenStudy
from .inputs import edit_low_income, edit_reach, upload_population
from .layout import PICTURE_HEIGHT, show_answer, show_pictures, show_tables


def show_access(study: OpenStudy, impact: Impact) -> None:
    access = impact.access
    with st.container():  # always there, so that the uploader keeps its place
        if isinstance(access, MissingData):
            st.info(plain(access.remedy))
        else:
            show_answer(access.sentences())
            show_map(access_view(access, impact.customers), "impact-access", PICTURE_HEIGHT)
            edit_reach(study, access.display_unit)
            show_tables(access)
    upload_population(study)


def show_low_income(study: OpenStudy, impact: Impact) -> None:
    if isinstance(low_income := impact.low_income, MissingData):
        st.info(plain(f"{low_income.remedy} They are loaded on the Access tab."))
        return
    show_answer(low_income.sentences())
    st.caption(plain(low_income.groups.definition))
    show_pictures("low-income", income_view(low_income), closure_rate_chart(low_income))
    show_tables(low_income)
    if (population := study.load(POPULATION_PART, Population)) and population.income:
        edit_low_income(study)
