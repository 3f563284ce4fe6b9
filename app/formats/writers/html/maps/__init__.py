"""The report's maps, as SVG."""
