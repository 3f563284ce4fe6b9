"""Inputs given by `href`. The service fetches only from hosts that its operator has named."""

import http.client
import urllib.request
from typing import Any
from urllib.parse import urlsplit

from app.errors import TooLarge
from app.settings import MB, Settings
from schemas import InvalidProblem
from schemas.errors import fault

_SECONDS = 20


def refusal(detail: str) -> InvalidProblem:
    return InvalidProblem([fault(detail, "inputs", "problem", "href")])


def _opener() -> Any:
    """Without urllib's handlers for redirects, proxies, files and FTP, which could lead anywhere."""
    opener = urllib.request.OpenerDirector()
    for handler in (urllib.request.HTTPHandler, urllib.request.HTTPSHandler, urllib.request.DataHandler):
        opener.add_handler(handler())
    return opener


def fetch(href: str, settings: Settings) -> bytes:
    """Runs in a child process, whose time limit also ends a host that answers drop by drop."""
    limit = int(settings.max_body_mb * MB)
    try:
        url = urlsplit(href)
        allowed = url.netloc.lower() in (host.lower() for host in settings.ogc_input_hosts)
        if url.scheme != "data" and not (url.scheme in ("http", "https") and allowed):
            raise refusal(
                "href must be a data: URL, the problem of one of your jobs, "
                "or on a host that the operator has named in PRIVOL_OGC_INPUT_HOSTS."
            )
        with _opener().open(href, timeout=_SECONDS) as answer:
            if url.scheme != "data" and answer.status != 200:
                raise refusal(f"href answered {answer.status}, not 200. Redirects are not followed.")
            content = answer.read(limit + 1)
    except InvalidProblem:
        raise
    except (OSError, ValueError, http.client.HTTPException):
        raise refusal("href could not be read.") from None
    if len(content) > limit:
        raise TooLarge(f"The problem at href is over {settings.max_body_mb:g} MB (PRIVOL_MAX_BODY_MB).")
    return content
