"""What differs from one installation to the next, read from the environment (see docs/reference/server.md)."""

import os
import secrets
from datetime import time
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from psycopg.conninfo import conninfo_to_dict
from tzlocal import get_localzone_name

from geolab import assets, folders


def _listed(name: str, default: str = "") -> list[str]:
    return [part.strip() for part in os.environ.get(name, default).split(",") if part.strip()]


def _local_time_zone() -> str:
    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"


GEOLAB_DEMO = os.environ.get("GEOLAB_DEMO") == "1"
GEOLAB_SETUP_CODE = os.environ.get("GEOLAB_SETUP_CODE") or secrets.token_urlsafe(16)
GEOLAB_API_RATE = int(os.environ.get("GEOLAB_API_RATE") or 6000)  # requests a minute, for each user
GEOLAB_UPLOAD_IDLE_SECONDS = int(os.environ.get("GEOLAB_UPLOAD_IDLE_SECONDS") or 30)
DEBUG = os.environ.get("GEOLAB_DEBUG") == "1"
# The geolab command always supplies the key; a throwaway one lets manage.py run without ever being guessable.
SECRET_KEY = os.environ.get("GEOLAB_SECRET_KEY") or secrets.token_urlsafe(50)
TIME_ZONE = os.environ.get("GEOLAB_TIME_ZONE") or _local_time_zone()
USE_TZ = True

DATA_DIR = folders.data_dir(demo=GEOLAB_DEMO)
TEMPLATE_DIR = assets.ROOT / "templates"
STATIC_DIR = assets.ROOT / "static"
MANUAL_DIR = assets.ROOT / "docs"

_backup_at = os.environ.get("GEOLAB_BACKUP_AT") or ("off" if GEOLAB_DEMO else "02:00")
GEOLAB_BACKUP_AT = None if _backup_at == "off" else time.fromisoformat(_backup_at.zfill(5))
GEOLAB_BACKUP_DIR = Path(os.environ.get("GEOLAB_BACKUP_DIR") or DATA_DIR / "backups").expanduser()
GEOLAB_BACKUP_KEEP = int(os.environ.get("GEOLAB_BACKUP_KEEP") or 7)

_database = conninfo_to_dict(os.environ.get("DATABASE_URL", ""))
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": _database.pop("dbname", "geolab"),
        "USER": _database.pop("user", ""),
        "PASSWORD": _database.pop("password", ""),
        "HOST": _database.pop("host", ""),
        "PORT": _database.pop("port", ""),
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {"connect_timeout": 5, **_database, "pool": {"min_size": 1, "max_size": 10, "timeout": 10}},
    }
}

GEOLAB_URL = os.environ.get("GEOLAB_URL", "").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_listed("GEOLAB_ALLOWED_HOSTS")]
if GEOLAB_URL:
    ALLOWED_HOSTS.append(urlsplit(GEOLAB_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [GEOLAB_URL]
# A public address is the sign of a proxy, and one on this computer needs no naming.
GEOLAB_TRUSTED_PROXIES = [*(["127.0.0.1", "::1"] if GEOLAB_URL else []), *_listed("GEOLAB_TRUSTED_PROXIES")]
if GEOLAB_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # Subdomains and the browsers' preload list are for the domain's owner to decide.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
if GEOLAB_DEMO:
    # Browsers share cookies between ports, and a demo may run beside a real laboratory.
    SESSION_COOKIE_NAME = "demo_sessionid"

# Where the demo listens, for the links in its outbox. Its data may be made before that is known.
GEOLAB_USUAL_DEMO_URL = "http://127.0.0.1:8000"
GEOLAB_DEMO_URL = os.environ.get("GEOLAB_DEMO_URL", GEOLAB_USUAL_DEMO_URL) if GEOLAB_DEMO else ""
GEOLAB_SMTP_HOST = os.environ.get("GEOLAB_SMTP_HOST", "").strip()
GEOLAB_SMTP_PORT = int(os.environ.get("GEOLAB_SMTP_PORT") or 0)
GEOLAB_SMTP_SECURITY = os.environ.get("GEOLAB_SMTP_SECURITY") or "starttls"
GEOLAB_SMTP_USER = os.environ.get("GEOLAB_SMTP_USER", "")
GEOLAB_SMTP_PASSWORD = os.environ.get("GEOLAB_SMTP_PASSWORD", "")
GEOLAB_MAIL_FROM = os.environ.get("GEOLAB_MAIL_FROM", "")

GEOLAB_OIDC_ISSUER = os.environ.get("GEOLAB_OIDC_ISSUER", "")
GEOLAB_OIDC_CLIENT_ID = os.environ.get("GEOLAB_OIDC_CLIENT_ID", "")
GEOLAB_OIDC_CLIENT_SECRET = os.environ.get("GEOLAB_OIDC_CLIENT_SECRET", "")
GEOLAB_OIDC_NAME = os.environ.get("GEOLAB_OIDC_NAME", "")

MEDIA_ROOT: Path = DATA_DIR / "files"
STORAGES: dict[str, dict[str, Any]] = {
    "default": {"BACKEND": "apps.core.files.DurableStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if bucket := os.environ.get("GEOLAB_S3_BUCKET"):  # boto3 reads the address and the keys from AWS_* itself
    STORAGES["default"] = {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": {"bucket_name": bucket}}
STATICFILES_DIRS = [STATIC_DIR, *assets.VENDORED.items()]
STATIC_URL = "/static/" if DEBUG else f"/static/{assets.fingerprint()}/"
WHITENOISE_USE_FINDERS = True

CELERY_BROKER_URL = os.environ.get("REDIS_URL") or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_timeout": 5, "socket_connect_timeout": 2}
    if os.environ.get("REDIS_URL")
    else {
        "data_folder_in": str(DATA_DIR / "queue"),
        "data_folder_out": str(DATA_DIR / "queue"),
        "polling_interval": 0.05,
    }
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"hide_keys": {"()": "apps.core.secret_links.HideKeys"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"filters": ["hide_keys"]},
        "django.security.csrf": {"filters": ["hide_keys"]},
        "apps": {"level": os.environ.get("GEOLAB_LOG_LEVEL") or "INFO"},
    },
}
