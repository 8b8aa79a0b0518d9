"""The dashboard: `streamlit run app.py`."""

import streamlit as st

if __name__ == "__main__":  # Streamlit runs this file at every click
    from branchfold.pages.widgets.frame.navigation import navigate

    navigate()
else:  # and imports it once, to find its server
    from branchfold.pages.widgets.frame import guard, startup

    app = st.App(__file__, middleware=[guard.MIDDLEWARE], lifespan=startup.lifespan)
