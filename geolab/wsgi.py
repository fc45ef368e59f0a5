"""What the web server loads."""

from django.core.wsgi import get_wsgi_application

import geolab.celery  # noqa: F401 (names the settings, and gives jobs their queue)

application = get_wsgi_application()
