"""Plotly figures of networks, plans and searches.

Maps are plain dictionaries in Plotly's figure schema: validating a `go.Figure` twice a second would
hold up the search. They name no text or background colour, so one figure suits light and dark.
"""
