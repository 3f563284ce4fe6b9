"""Map layers, from GeoJSON, shapefiles and GeoPackages, and the network that they hold."""

from app.formats.readers.draft import Draft
from app.formats.readers.gis.geojson import is_geojson, read_geojson
from app.formats.readers.gis.geopackage import read_geopackage
from app.formats.readers.gis.layers import Feature, Layer
from app.formats.readers.gis.shapefiles import companions_of, read_shapefile
from app.formats.sources import Source

__all__ = ["Feature", "Layer", "is_geojson", "read_geojson", "take_layers"]


def take_layers(sources: list[Source], draft: Draft) -> tuple[list[Source], list[Layer]]:
    """The GeoPackages and shapefiles, with the files that belong to them, and their layers."""
    by_path = {str(source.path): source for source in sources}
    taken, layers = [], []
    for source in sources:
        if source.path.suffix == ".gpkg":
            taken.append(source)
            layers += read_geopackage(source, draft)
        elif source.path.suffix == ".shp":
            beside = companions_of(source, by_path)
            taken += [source, *beside.values()]
            layers += read_shapefile(source, beside, draft)
    return taken, layers
