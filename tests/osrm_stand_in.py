"""A local stand-in for OSRM's table service, with the replies and errors that its documentation gives."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit


def metres(start, end):
    """100 km a degree along a grid, and 1 km more northwards. Nothing crosses the equator."""
    (x1, y1), (x2, y2) = start, end
    return None if y1 * y2 < 0 else 1e5 * (abs(x1 - x2) + abs(y1 - y2)) + 1000 * (y2 > y1)


class _Handler(BaseHTTPRequestHandler):
    def table(self):
        url = urlsplit(self.path)
        prefix, _, coordinates = url.path.rpartition("/")
        if prefix != "/table/v1/driving":
            return 400, {"code": "InvalidUrl", "message": "URL string malformed close to position 1"}
        points, query = [tuple(map(float, point.split(","))) for point in coordinates.split(";")], parse_qs(url.query)
        if len(points) < 2:
            return 400, {"code": "InvalidOptions", "message": "Number of coordinates needs to be at least two."}
        sides = {side: [points[int(n)] for n in query[side][0].split(";")] for side in ("sources", "destinations")}
        if len(sides["sources"]) * len(sides["destinations"]) > self.server.most**2:
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}
        table = [[metres(start, end) for end in sides["destinations"]] for start in sides["sources"]]
        waypoints = {side: [{"name": "", "location": at, "distance": 12.5} for at in on] for side, on in sides.items()}
        return 200, {
            "code": "Ok",
            "distances" if query.get("annotations") == ["distance"] else "durations": table,
        } | waypoints

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.times.append(time.monotonic())
        status, reply = self.server.tamper(*self.table())
        body = reply if isinstance(reply, bytes) else json.dumps(reply).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Location", f"{self.server.address}/moved{self.path}")
        self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def stand_in(most=100, tamper=lambda status, reply: (status, reply), retry_after="0"):
    """`most` is its max-table-size, and `tamper` may change each reply.

    The server has an `address`, and lists its `requests` and their `times`.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.most, server.tamper, server.requests = most, tamper, []
        server.times, server.retry_after = [], retry_after
        server.address, server.handle_error = f"http://127.0.0.1:{server.server_port}", lambda *_: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
