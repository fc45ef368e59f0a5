"""Which mail server is in force, and what waits for it."""

from dataclasses import dataclass, field
from email.utils import parseaddr

from django.conf import settings
from django.db.models import QuerySet

from .models import Mail, MailSettings, Security
from .passwords import unseal

USUAL_PORTS: dict[str, int] = {Security.STARTTLS: 587, Security.TLS: 465, Security.NONE: 25}


@dataclass(frozen=True, kw_only=True)
class Server:
    host: str
    port: int
    security: str
    username: str
    password: str | None = field(repr=False)  # None if the stored one cannot be read here
    from_address: str
    from_name: str
    by_environment: bool

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def mail_server() -> Server | None:
    """Return the environment's server, or else the page's. The demo has none, whatever is set."""
    if settings.GEOLAB_DEMO:
        return None
    if settings.GEOLAB_SMTP_HOST:
        name, address = parseaddr(settings.GEOLAB_MAIL_FROM)
        return Server(
            host=settings.GEOLAB_SMTP_HOST,
            port=settings.GEOLAB_SMTP_PORT or USUAL_PORTS[settings.GEOLAB_SMTP_SECURITY],
            security=settings.GEOLAB_SMTP_SECURITY,
            username=settings.GEOLAB_SMTP_USER,
            password=settings.GEOLAB_SMTP_PASSWORD,
            from_address=address,
            from_name=name,
            by_environment=True,
        )
    saved = MailSettings.current()
    if not saved.host:
        return None
    return Server(
        host=saved.host,
        port=saved.port or USUAL_PORTS[saved.security],
        security=saved.security,
        username=saved.username,
        password=unseal(saved.password),
        from_address=saved.from_address,
        from_name=saved.from_name,
        by_environment=False,
    )


def can_send() -> bool:
    """Whether a mail has somewhere to go: a server, or the demo's outbox."""
    return bool(settings.GEOLAB_DEMO or mail_server())


def site_address() -> str:
    """Return the address that links start with, with no closing slash, or "". It is never a request's own."""
    return str(settings.GEOLAB_URL or settings.GEOLAB_DEMO_URL or MailSettings.current().site_address)


def waiting_mail() -> QuerySet[Mail]:
    return Mail.objects.filter(status=Mail.Status.WAITING)
