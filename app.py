"""The dashboard: `streamlit run app.py`."""

from branchfold.pages.widgets.frame.navigation import navigate

navigate()
