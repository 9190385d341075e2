"""The HGAP dashboard. Start it with `hgap app`, or `streamlit run app.py`."""

import streamlit as st

if __name__ == "__main__":
    from hgap.ui.navigation import navigation

    navigation().run()
else:
    # Streamlit imports this file once, to find its server, and then runs it for every page.
    from hgap.ui.server import lifespan, routes

    app = st.App(__file__, routes=routes(), lifespan=lifespan)
