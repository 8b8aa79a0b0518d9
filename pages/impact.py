"""The Impact page: what the chosen plan changes, against today."""

import streamlit as st

st.title("Impact")
