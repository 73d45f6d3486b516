"""A client of the table service of an OSRM server. It contacts the address that it is given, and no other."""

import http.client
import json
import math
import re
import time
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlsplit

from ..errors import CaseError, TireSCError

_FARTHEST_FROM_A_ROAD_KM = 25
_LONGEST_REPLY = 8 * 2**20
_SERVICE = re.compile(r"/(?:table|route)(?:/v1(?:/([\w-]+))?)?(?:/.*)?$")


class TooBigError(TireSCError):
    """The server takes fewer places at a time."""


class Server:
    def __init__(self, address: str, timeout: float) -> None:
        text = address.strip()
        try:
            url = urlsplit(text if "://" in text else f"http://{text}")
            self._host, self._port = (url.hostname or "").encode("idna").decode(), url.port
            is_plain = re.fullmatch(r"[!-~]+", self._host + url.path) and not (url.username or url.query)
        except ValueError:
            is_plain = False
        if not (is_plain and self._host and url.scheme in ("http", "https")):
            raise CaseError(f"'{text}' is not a server's address; write it like http://my-server:5000")
        if not 0 < timeout <= 3600:
            raise CaseError(f"the time-out is {timeout:g} s; give more than 0 and at most 3,600")
        service = _SERVICE.search(url.path)
        root = url.path[: service.start()] if service else url.path.rstrip("/")
        self._path = f"{root}/table/v1/{(service and service[1]) or 'driving'}"
        self._connection = http.client.HTTPSConnection if url.scheme == "https" else http.client.HTTPConnection
        self._timeout, self.name = timeout, f"the server at {url.netloc}"

    def _get(self, target: str) -> tuple[int, bytes]:
        """Unlike urllib, http.client follows no redirect and uses no proxy."""
        deadline = time.monotonic() + self._timeout
        port = self._port or self._connection.default_port
        connection = self._connection(self._host, port, timeout=self._timeout)
        try:
            connection.request("GET", target, headers={"User-Agent": "TireSC"})
            with connection.getresponse() as reply:
                body = b""
                while len(body) <= _LONGEST_REPLY and (part := reply.read1(2**16)):
                    body += part
                    if time.monotonic() > deadline:
                        raise TimeoutError
                return reply.status, body
        except TimeoutError:
            raise TireSCError(f"{self.name} did not answer within {self._timeout:g} s; allow more time") from None
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "strerror", None) or "it broke off, or does not speak HTTP"
            raise TireSCError(f"{self.name} cannot be reached ({cause}); check its address, and that it runs") from None
        finally:
            connection.close()

    def _reply(self, target: str, places: Sequence[str]) -> dict[str, Any]:
        status, body = self._get(target)
        try:
            reply = json.loads(body)
            code, message = str(reply["code"])[:40], str(reply.get("message") or "no reason given")[:200]
        except (ValueError, LookupError, TypeError, RecursionError):
            code, message = "", ""
        if code == "TooBig" or status == 414:
            raise TooBigError(f"{self.name} refuses even the smallest table; raise its --max-table-size")
        if status == 429:
            raise TireSCError(f"{self.name} has had too many requests; try again later, or run a server of your own")
        if not code:
            raise TireSCError(f"{self.name} answered with HTTP {status}, and not as OSRM does; check its address")
        number = re.search(r"coordinate (\d+)", message)
        if code == "NoSegment" and number and int(number[1]) < len(places):
            raise TireSCError(f"{self.name} knows no road near '{places[int(number[1])]}'; check its coordinates")
        if code not in ("Ok", "NoTable"):
            raise TireSCError(f"{self.name} refused the request ({code}: {message})")
        return reply

    def _check_roads_are_near(self, places: Sequence[str], waypoints: Sequence[Any]) -> None:
        """OSRM starts from the nearest road that it knows, even if that is in another country."""
        for place, waypoint in zip(places, waypoints, strict=False):
            if (km := (waypoint.get("distance") or 0) / 1000) > _FARTHEST_FROM_A_ROAD_KM:
                raise TireSCError(
                    f"'{place}' is {km:,.0f} km from the nearest road that {self.name} knows; "
                    "check its coordinates, and that the server's map covers it"
                )

    def table(
        self, starts: Sequence[str], ends: Sequence[str], at: Mapping[str, tuple[float, float]]
    ) -> dict[tuple[str, str], float | None]:
        """The km from each start to each end, and None where there is no route."""
        places = list(dict.fromkeys((*starts, *ends)))
        points = ";".join(f"{at[place][1]:.6f},{at[place][0]:.6f}" for place in places)
        sources, destinations = (";".join(str(places.index(place)) for place in side) for side in (starts, ends))
        query = f"annotations=distance&sources={sources}&destinations={destinations}"
        reply = self._reply(f"{self._path}/{points}?{query}", places)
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


def _km(metres: Any) -> float | None:
    if metres is None:
        return None
    if isinstance(metres, bool) or not math.isfinite(metres) or metres < -1000:
        raise ValueError(metres)
    return round(max(metres, 0) / 1000, 3)  # two points on one street can come out a little below 0
