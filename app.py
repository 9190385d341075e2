"""The HGAP dashboard. Start it with `hgap app`, or `streamlit run app.py`."""

from hgap.ui.navigation import navigation

navigation().run()
