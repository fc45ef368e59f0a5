"""Settings that are the same wherever GeoLab runs."""

from .deployment import TEMPLATE_DIR

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "axes",
    "django_filters",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "drf_standardized_errors",
    "pgtrigger",
    "apps.core",
    "apps.mail",
    "apps.accounts",
    "apps.operations",
    "apps.projects",
    "apps.equipment",
    "apps.samples",
    "apps.recordings",
    "apps.labtests",
    "apps.quality",
    "apps.uncertainty",
    "apps.attachments",
    "apps.billing",
    "apps.reports",
    "apps.exchange",
    "apps.exchange.tables",
    "apps.exchange.forms",
    "apps.workday",
    "apps.management",
    "apps.audit",
    "apps.notices",
]
DATA_UPLOAD_MAX_NUMBER_FILES = 1000  # more go in a ZIP
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "apps.core.uploads.FewOpenFiles",
]
MIDDLEWARE = [
    "apps.core.locks.limit_lock_waits",
    "geolab.health.health_check",
    "apps.core.proxies.forwarded_addresses",
    "django.middleware.security.SecurityMiddleware",
    "geolab.static.StaticFiles",
    "apps.core.uploads.limit_request_size",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.core.history.origin.attribute_requests",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "apps.core.security.content_security_policy",
    "apps.core.refusals.RefusalPages",
    "apps.accounts.idempotency.idempotent_posts",
    "allauth.account.middleware.AccountMiddleware",
    "axes.middleware.AxesMiddleware",
    "apps.portal.routing.ClientPages",
]
ROOT_URLCONF = "geolab.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["apps.projects.templatetags.dialect"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.portal.letterhead.letterhead",
            ],
        },
    }
]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
EMAIL_BACKEND = "apps.mail.backend.OutboxBackend"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"} for name in ("MinimumLength", "CommonPassword")
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# By name and address together: a laboratory shares one address, and a stranger must not lock a name for everyone.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_VERBOSE = False
SESSION_ENGINE = "apps.core.sessions"
LOGIN_URL = "/sign-in/"
LOGIN_REDIRECT_URL = "/"

ACCOUNT_ADAPTER = "apps.accounts.sign_in.steps.AccountAdapter"
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "apps.accounts.sign_in.links.LinkTokens"
ACCOUNT_RATE_LIMITS = {
    "reset_password": "10/m/ip,5/h/key",  # the key is the e-mail address
    "reset_password_from_key": None,  # a link's 128 bits cannot be guessed
    "login": "60/m/ip",  # each single sign-on makes GeoLab call the provider
    "login_failed": "5/5m/key,30/d/key",  # one person's wrong codes; axes counts wrong passwords
}
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
MFA_ADAPTER = "apps.accounts.sign_in.factors.FactorAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # only managers set addresses
MFA_TOTP_TOLERANCE = 1  # a phone's clock may be one period out
SOCIALACCOUNT_ADAPTER = "apps.accounts.sign_in.openid.ProviderAdapter"
CACHES = {
    # allauth counts attempts and remembers used codes here, which every process must see.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "accounts_cacheentry",
        "OPTIONS": {"MAX_ENTRIES": 20_000},
    },
    "process": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.accounts.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["apps.accounts.access.HasRole"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["apps.core.parsers.BoundedJSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "apps.core.paging.CursorPages",
    "DEFAULT_SCHEMA_CLASS": "apps.core.schema.Schema",
    "DEFAULT_THROTTLE_CLASSES": ["apps.accounts.throttling.RequestsPerMinute"],
    "NUM_PROXIES": 0,  # REMOTE_ADDR is already the user's own; otherwise anyone's X-Forwarded-For is believed
    "EXCEPTION_HANDLER": "drf_standardized_errors.handler.exception_handler",
    "COERCE_DECIMAL_TO_STRING": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
DRF_STANDARDIZED_ERRORS = {"EXCEPTION_HANDLER_CLASS": "apps.core.api.RefusalHandler"}
SPECTACULAR_SETTINGS = {
    "TITLE": "GeoLab",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
}
