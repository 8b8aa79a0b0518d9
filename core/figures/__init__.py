"""Folium maps and Plotly charts as plain functions, for pages and reports alike."""
