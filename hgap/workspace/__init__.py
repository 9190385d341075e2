"""Users' networks, plans, uploads and jobs. Nothing here needs Streamlit."""
