"""The API's rate limit."""

import time
from typing import Any

from django.conf import settings
from django.core.cache import caches
from rest_framework.throttling import BaseThrottle


class RequestsPerMinute(BaseThrottle):
    """Stops a runaway script. Each web process counts in its own memory, so it costs no query and needs no Redis."""

    def allow_request(self, request: Any, view: Any) -> bool:
        if settings.GEOLAB_DEMO and request.auth:
            return True
        key = f"requests:{request.user.pk or self.get_ident(request)}:{int(time.time() // 60)}"
        cache = caches["process"]
        return bool(cache.add(key, 1, 120) or cache.incr(key) <= settings.GEOLAB_API_RATE)

    def wait(self) -> float:
        return 60 - time.time() % 60
