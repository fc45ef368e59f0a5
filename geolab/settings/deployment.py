"""Settings that come from the environment. The `geolab` command fills in those left unset."""

import os
import secrets
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

from psycopg.conninfo import conninfo_to_dict

from geolab.folders import data_folder

_PACKAGE = Path(__file__).resolve().parent.parent

GEOLAB_DEMO = os.environ.get("GEOLAB_DEMO") == "1"
GEOLAB_SETUP_CODE = os.environ.get("GEOLAB_SETUP_CODE", "")
GEOLAB_DATA_DIR = data_folder(demo=GEOLAB_DEMO)

DEBUG = False
SECRET_KEY = os.environ.get("GEOLAB_SECRET_KEY") or secrets.token_urlsafe(50)
TIME_ZONE = os.environ.get("GEOLAB_TIME_ZONE", "UTC")
MEDIA_ROOT = GEOLAB_DATA_DIR / "files"

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *os.environ.get("GEOLAB_HOSTS", "").replace(",", " ").split()]
_public = urlsplit(os.environ.get("GEOLAB_URL", ""))
if _public.hostname:
    ALLOWED_HOSTS.append(_public.hostname)
    CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"]
if _public.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
# Cookies ignore ports, so a demo beside a real laboratory would sign its users out.
SESSION_COOKIE_NAME = "geolab_demo" if GEOLAB_DEMO else "geolab"

_database = conninfo_to_dict(os.environ.get("DATABASE_URL", ""))
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": _database.pop("dbname", "geolab"),
        **{key.upper(): _database.pop(key, "") for key in ("user", "password", "host", "port")},
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {**_database, "pool": {"min_size": 1, "max_size": 10, "timeout": 10}},
    }
}

# Served from where they lie and under their own names: nothing is collected, and modules import one another by path.
STATIC_URL = "/static/"
STATICFILES_DIRS = [
    *(folder for folder in (_PACKAGE / "static", _PACKAGE.parent / "static") if folder.is_dir()),  # wheel, checkout
    ("vendor/plotly", str(files("plotly") / "package_data")),
    ("vendor/fonts", str(files("font_source_sans_pro") / "files")),
]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0  # browsers ask by ETag, so an upgrade shows at once

CELERY_BROKER_URL = os.environ.get("REDIS_URL") or "filesystem://"
if CELERY_BROKER_URL == "filesystem://":
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(GEOLAB_DATA_DIR / "queue"),
        "data_folder_out": str(GEOLAB_DATA_DIR / "queue"),
        "control_folder": str(GEOLAB_DATA_DIR / "queue-control"),
        "polling_interval": 0.05,
    }
CELERY_TASK_DEFAULT_QUEUE = "geolab-demo" if GEOLAB_DEMO else "geolab"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # a job that misses the queue is found again by its row
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 0

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}},
}
