"""`Idempotency-Key`: a POST that is sent again gets its first answer, and is not done twice."""

import hashlib
import json
import re
from contextlib import suppress
from datetime import timedelta

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from rest_framework.exceptions import AuthenticationFailed

from apps.core.errors import ConflictError, RefusalError
from apps.core.parsers import require_small
from apps.core.refusals import Handler, as_refusal, refused
from apps.core.schema import KEY_PATTERN

from .authentication import BearerAuthentication
from .models import KeptAnswer, User

KEPT_FOR = timedelta(days=30)  # a phone may stay in the field for weeks
_MULTIPART = "multipart/form-data"


class KeyReusedError(ConflictError):
    code = "key_reused"


def idempotent_posts(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        key = request.META.get("HTTP_IDEMPOTENCY_KEY")
        if not (key and request.method == "POST" and request.path.startswith("/api/")):
            return respond(request)
        try:
            user = _caller(request)
            return _once(request, respond, user, key) if user else respond(request)
        except Exception as error:
            if isinstance(refusal := as_refusal(error), RefusalError):
                return refused(request, refusal)
            raise

    return middleware


def _caller(request: HttpRequest) -> User | None:
    """Return whom the view will take the caller for. It refuses a request that has nobody."""
    try:
        found = BearerAuthentication().authenticate(request)  # type: ignore[arg-type, unused-ignore]
    except AuthenticationFailed:
        return None
    user = found[0] if found else request.user
    return user if isinstance(user, User) else None


def _once(request: HttpRequest, respond: Handler, user: User, key: str) -> HttpResponse:
    if not re.fullmatch(KEY_PATTERN, key):
        raise RefusalError("An Idempotency-Key is at most 255 plain characters, such as a UUID.")
    body = b""
    if request.content_type != _MULTIPART:
        require_small(int(request.META.get("CONTENT_LENGTH") or 0))
        body = request.body  # it cannot be read after the view
    KeptAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    # The key and the write commit together or not at all. A twin waits here, on the unique index, for the outcome.
    with transaction.atomic():
        kept, first = KeptAnswer.objects.get_or_create(user=user, key=key)
        if not first:
            if kept.fingerprint != _fingerprint(request, body):
                raise KeyReusedError("This Idempotency-Key was used for another request. Give each its own key.")
            headers = {"Idempotent-Replayed": "true"}
            return HttpResponse(bytes(kept.content), "application/json", kept.status, headers=headers)
        response = respond(request)
        if response.status_code >= 300:  # nothing was done, so the key is free for a mended request
            transaction.set_rollback(True)
        else:
            kept.fingerprint = _fingerprint(request, body)
            kept.status, kept.content = response.status_code, response.content
            kept.save()
        return response


def _fingerprint(request: HttpRequest, body: bytes) -> str:
    """Digest what was asked, not how: the order of JSON keys and a form's boundary may differ between attempts."""
    asked: list[object] = [request.get_full_path()]
    if request.content_type == _MULTIPART:
        asked += sorted(request.POST.lists())
        for name in sorted(request.FILES):
            for file in request.FILES.getlist(name):
                digest = hashlib.sha256()
                for chunk in file.chunks():
                    digest.update(chunk)
                asked.append((name, file.name, digest.hexdigest()))
    else:
        with suppress(ValueError, RecursionError):
            body = json.dumps(json.loads(body), sort_keys=True).encode()
    return hashlib.sha256(json.dumps(asked).encode() + body).hexdigest()
