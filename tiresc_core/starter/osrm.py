"""A client of the table service of an OSRM server. It contacts the address that it is given, and no other."""

import http.client
import json
import logging
import math
import re
import threading
import time
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any, NamedTuple
from urllib.parse import SplitResult, urlsplit

from ..errors import CaseError, TireSCError

SECONDS_BETWEEN_REQUESTS = 1.0  # what the public server asks for
_RETRIES = 3
_LONGEST_WAIT = 60  # seconds; a server that asks for more is given up on
_LONGEST_TIMEOUT = 3600
_FARTHEST_FROM_A_ROAD_KM = 25
_LONGEST_REPLY = 8 * 2**20
_SERVICE = re.compile(r"/(?:table|route)(?:/v1(?:/(?P<profile>[\w-]+))?)?(?:/.*)?$")

log = logging.getLogger(__name__)

Pair = tuple[str, str]


class TooBigError(TireSCError):
    """The server takes only smaller tables."""


class _Response(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def is_passing_fault(self) -> bool:
        return self.status == HTTPStatus.TOO_MANY_REQUESTS or self.status >= HTTPStatus.INTERNAL_SERVER_ERROR

    @property
    def retry_after(self) -> float:
        """In seconds. The header's other form, a date, counts as no advice."""
        text = self.headers.get("Retry-After", "").strip()
        return float(text) if text.isdecimal() else 0.0


def _parsed(address: str) -> tuple[SplitResult, str]:
    """The address, and its host in ASCII."""
    refusal = CaseError(f"'{address}' is not a server's address; write it like http://my-server:5000")
    try:
        url = urlsplit(address if "://" in address else f"http://{address}")
        host = (url.hostname or "").encode("idna").decode()
        _ = url.port  # raises if it is no number
    except ValueError:
        raise refusal from None
    is_printable = re.fullmatch(r"[!-~]+", host + url.path)
    if not (host and is_printable and url.scheme in ("http", "https")) or url.username or url.query:
        raise refusal
    return url, host


def _table_path(path: str) -> str:
    """The address may end in a service and a profile, as a copied example does."""
    service = _SERVICE.search(path)
    if service is None:
        return f"{path.rstrip('/')}/table/v1/driving"
    return f"{path[: service.start()]}/table/v1/{service['profile'] or 'driving'}"


def _km(metres: Any) -> float | None:
    if metres is None:
        return None
    if isinstance(metres, bool) or not math.isfinite(metres) or metres < -1000:
        raise ValueError(metres)
    return round(max(metres, 0) / 1000, 3)  # two points on one street can come out a little below 0


class Server:
    def __init__(self, address: str, timeout: float, stop: threading.Event | None = None) -> None:
        self._url, self._host = _parsed(address.strip())
        if not 0 < timeout <= _LONGEST_TIMEOUT:
            raise CaseError(f"the time-out is {timeout:g} s; give more than 0 and at most {_LONGEST_TIMEOUT:,}")
        self._timeout = timeout
        self._stop = stop or threading.Event()
        self._last_answer = -math.inf
        self.name = f"the server at {self._url.netloc}"

    def _connect(self) -> http.client.HTTPConnection:
        """Unlike urllib, http.client follows no redirect and uses no proxy."""
        kind = http.client.HTTPSConnection if self._url.scheme == "https" else http.client.HTTPConnection
        return kind(self._host, self._url.port or kind.default_port, timeout=self._timeout)

    def _get(self, target: str) -> _Response:
        deadline = time.monotonic() + self._timeout
        connection = self._connect()
        try:
            connection.request("GET", target, headers={"User-Agent": "TireSC"})
            with connection.getresponse() as response:
                body = b""
                while len(body) <= _LONGEST_REPLY and (part := response.read1(2**16)):
                    body += part
                    if time.monotonic() > deadline:
                        raise TimeoutError
                return _Response(response.status, response.headers, body)
        except TimeoutError:
            raise TireSCError(f"{self.name} did not answer within {self._timeout:g} s; allow more time") from None
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "strerror", None) or "it broke off, or does not speak HTTP"
            raise TireSCError(f"{self.name} cannot be reached ({cause}); check its address, and that it runs") from None
        finally:
            connection.close()

    def _get_after(self, pause: float, target: str) -> _Response:
        """The pause counts from the last answer."""
        if self._stop.wait(max(0.0, self._last_answer + pause - time.monotonic())):
            raise TireSCError("stopped before all the distances were fetched")
        response = self._get(target)
        self._last_answer = time.monotonic()
        return response

    def _get_patiently(self, target: str) -> _Response:
        """Tries a busy or failing server again, after twice as long each time, or when it says."""
        response = self._get_after(SECONDS_BETWEEN_REQUESTS, target)
        for retry in range(_RETRIES):
            if not response.is_passing_fault or response.retry_after > _LONGEST_WAIT:
                break
            pause = max(SECONDS_BETWEEN_REQUESTS * 2**retry, response.retry_after)
            log.info("%s answered with HTTP %d; trying again in %g s", self.name, response.status, pause)
            response = self._get_after(pause, target)
        return response

    def _explain_redirect(self, response: _Response) -> TireSCError:
        moved_to = _SERVICE.sub("", response.headers.get("Location", "").partition("?")[0])[:200]
        where = f"to '{moved_to}'" if moved_to.isprintable() and moved_to else "elsewhere"
        return TireSCError(
            f"{self.name} redirects {where} (HTTP {response.status}). TireSC sends coordinates only to the address "
            "that you give, so give the new one if you trust it"
        )

    def _reply(self, target: str, places: Sequence[str]) -> dict[str, Any]:
        """OSRM's JSON, if its code is Ok or NoTable."""
        response = self._get_patiently(target)
        status = response.status
        try:
            reply = json.loads(response.body)
            code = str(reply["code"])[:40]
            message = str(reply.get("message") or "no reason given")[:200]
        except (ValueError, LookupError, TypeError, RecursionError):
            reply, code, message = {}, "", ""
        if HTTPStatus.MULTIPLE_CHOICES <= status < HTTPStatus.BAD_REQUEST:
            raise self._explain_redirect(response)
        if code == "TooBig" or status == HTTPStatus.REQUEST_URI_TOO_LONG:
            raise TooBigError(f"{self.name} refuses even the smallest table; raise its --max-table-size")
        if status == HTTPStatus.TOO_MANY_REQUESTS:
            raise TireSCError(f"{self.name} has had too many requests; try again later, or run a server of your own")
        if response.is_passing_fault:
            raise TireSCError(f"{self.name} keeps failing (HTTP {status}); try again later")
        if not code:
            raise TireSCError(f"{self.name} answered with HTTP {status}, and not as OSRM does; check its address")
        number = re.search(r"coordinate (\d+)", message)
        if code == "NoSegment" and number and int(number[1]) < len(places):
            raise TireSCError(f"{self.name} knows no road near '{places[int(number[1])]}'; check its coordinates")
        if code not in ("Ok", "NoTable"):
            raise TireSCError(f"{self.name} refused the request ({code}: {message})")
        return dict(reply)

    def _check_roads_are_near(self, places: Sequence[str], waypoints: Sequence[Any]) -> None:
        """OSRM starts from the nearest road that it knows, even if that is in another country."""
        for place, waypoint in zip(places, waypoints, strict=False):
            km = (waypoint.get("distance") or 0) / 1000
            if km > _FARTHEST_FROM_A_ROAD_KM:
                raise TireSCError(
                    f"'{place}' is {km:,.0f} km from the nearest road that {self.name} knows; "
                    "check its coordinates, and that the server's map covers it"
                )

    def table(
        self, starts: Sequence[str], ends: Sequence[str], points: Mapping[str, tuple[float, float]]
    ) -> dict[Pair, float | None]:
        """The km from each start to each end, and None where there is no route."""
        places = list(dict.fromkeys((*starts, *ends)))
        their_points = [points[place] for place in places]
        coordinates = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in their_points)
        sources = ";".join(str(places.index(start)) for start in starts)
        destinations = ";".join(str(places.index(end)) for end in ends)
        query = f"annotations=distance&sources={sources}&destinations={destinations}"
        reply = self._reply(f"{_table_path(self._url.path)}/{coordinates}?{query}", places)
        if reply["code"] == "NoTable":
            return {(start, end): None for start in starts for end in ends}
        try:
            self._check_roads_are_near(starts, reply.get("sources") or ())
            self._check_roads_are_near(ends, reply.get("destinations") or ())
            return {
                (start, end): _km(metres)
                for start, row in zip(starts, reply["distances"], strict=True)
                for end, metres in zip(ends, row, strict=True)
            }
        except (AttributeError, KeyError, TypeError, ValueError):
            raise TireSCError(f"{self.name} sent no whole table of distances; an old OSRM sends only times") from None
