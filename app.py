"""The dashboard: `streamlit run app.py`."""

from pages.widgets.navigation import navigate

navigate()
