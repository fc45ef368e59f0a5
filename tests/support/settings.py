"""The product's settings, with quick password hashing and a database name that no other run shares."""

import os

from geolab.settings import *  # noqa: F403
from geolab.settings import DATABASES

DATABASES["default"]["TEST"] = {"NAME": f"test_geolab_{os.getpid()}"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = "memory://"
WHITENOISE_AUTOREFRESH = True  # spares each test client a scan of the static files
