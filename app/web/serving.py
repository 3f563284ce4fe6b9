"""Serves the page at /, with its scripts and Leaflet under /page."""

import html
import mimetypes
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import urlsplit

from fastapi import FastAPI, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from app.settings import Settings

_HERE = Path(__file__).parent
# Browsers ask again each time, so an upgrade never leaves them with a mix of old and new modules.
_ASK_AGAIN = {"Cache-Control": "no-cache"}


class _Files(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(_ASK_AGAIN)
        return response


def mount_page(app: FastAPI, settings: Settings) -> None:
    # Some systems call .js plain text, and a browser runs no module of that type.
    mimetypes.add_type("text/javascript", ".js")
    content = Template((_HERE / "index.html").read_text(encoding="utf-8")).substitute(
        root=settings.root_path,
        tile_url=html.escape(settings.tile_url),
        tile_credit=html.escape(settings.tile_credit),
    )
    headers = {"Content-Security-Policy": _policy(settings), "Referrer-Policy": "strict-origin", **_ASK_AGAIN}

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def get_page() -> HTMLResponse:
        return HTMLResponse(content, headers=headers)

    app.mount("/page/leaflet", _Files(directory=leaflet.BASE_DIR))
    app.mount("/page", _Files(directory=_HERE / "static"))


def _policy(settings: Settings) -> str:
    images = "'self'"
    if settings.tile_url:
        tiles = urlsplit(settings.tile_url.replace("{s}", "*"))
        # Leaflet drops a tile that is still loading by pointing it at an empty data: image.
        images += f" data: {tiles.scheme}://{tiles.netloc}"
    return (
        f"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src {images}; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
