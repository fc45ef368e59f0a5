"""A technician's browser on one test, as far as the server can tell."""

import json
import time
import urllib.request
from typing import Any

from tests.support.lab import Lab


class OpenSheet:
    def __init__(self, lab: Lab, test: dict[str, Any]) -> None:
        self.lab, self.test = lab, test
        self.session = json.loads(lab.page("technician", "/worksheet/session/"))
        self.version, self.most_bytes = test["version"], 0

    def send(self, changes: dict[str, str]) -> float:
        """Retype cells as the worksheet does, and return the seconds until the reply is read."""
        body = json.dumps({"user": self.session["user"], "units": "mg_m3", "version": self.version, "changes": changes})
        headers = {"X-CSRFToken": self.session["csrf"], "Content-Type": "application/json"}
        request = urllib.request.Request(f"{self.lab.url}/tests/{self.test['id']}/entries/", body.encode(), headers)
        start = time.perf_counter()
        with self.lab.browsers["technician"].open(request, timeout=60) as reply:
            answer = reply.read()
        seconds = time.perf_counter() - start
        self.version, self.most_bytes = json.loads(answer)["version"], max(self.most_bytes, len(body) + len(answer))
        return seconds
