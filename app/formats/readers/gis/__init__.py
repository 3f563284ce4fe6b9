"""Map layers, from GeoJSON, shapefiles and GeoPackages, and the network that they hold."""

from app.formats.readers.draft import Draft
from app.formats.readers.gis.geojson import is_geojson, read_geojson
from app.formats.readers.gis.geopackage import read_geopackage
from app.formats.readers.gis.layers import Feature, Layer
from app.formats.readers.gis.shapefiles import is_companion, read_shapefile
from app.formats.sources import Source

__all__ = ["Feature", "Layer", "is_geojson", "is_layer_file", "read_geojson", "read_layers"]


def is_layer_file(source: Source, sources: list[Source]) -> bool:
    """A GeoPackage, a shapefile, or one of the files that lie beside a shapefile."""
    return source.path.suffix in (".gpkg", ".shp") or is_companion(source, sources)


def read_layers(source: Source, sources: list[Source], draft: Draft) -> list[Layer]:
    """A shapefile's companions give nothing themselves: they are read with their .shp."""
    if source.path.suffix == ".gpkg":
        return read_geopackage(source, draft)
    return read_shapefile(source, sources, draft) if source.path.suffix == ".shp" else []
