"""Django's settings. Operators change them through the variables in docs/settings.md."""

import sys
from datetime import timedelta
from pathlib import Path

from django.utils.functional import lazy

from folio_storage import __version__
from folio_storage import environment as env
from folio_storage.events.configuration import kafka_from_environment
from folio_storage.mail_server import sender_from_environment, server_from_environment

# Django prefers psycopg 3 whenever another package has brought it along; the backend is written for psycopg2.
sys.modules.setdefault("psycopg", None)  # type: ignore[arg-type]

# templates/ and static/ lie beside this package in a checkout, and inside it once installed.
_PACKAGE = Path(__file__).resolve().parent
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

FOLIO_DATA_DIR = Path(env.text("FOLIO_DATA_DIR", "folio-data")).expanduser().resolve()
FOLIO_DEFAULT_TENANT = env.text("FOLIO_DEFAULT_TENANT", "diku").lower()
FOLIO_AUTH = env.choice("FOLIO_AUTH", "token", "gateway")
OKAPI_URL = env.text("OKAPI_URL").rstrip("/")
OKAPI_SECONDS = env.number("OKAPI_SECONDS", 10)
KAFKA = kafka_from_environment()
FOLIO_STATEMENT_SECONDS = env.number("FOLIO_STATEMENT_SECONDS", 30)
FOLIO_CLIENT_SECONDS = max(env.number("FOLIO_CLIENT_SECONDS", 60), 1)
FOLIO_TOKEN_SECONDS = env.number("FOLIO_TOKEN_SECONDS", 3600)
FOLIO_SLOW_MILLISECONDS = env.number("FOLIO_SLOW_MILLISECONDS", 1000)
FOLIO_LOG_FORMAT = env.choice("FOLIO_LOG_FORMAT", "text", "json")
FOLIO_METRICS = env.flag("FOLIO_METRICS")
FOLIO_BEHIND_PROXY = env.flag("FOLIO_BEHIND_PROXY")
FOLIO_ACCEPT_FAILOVER_LOSS = env.flag("FOLIO_ACCEPT_FAILOVER_LOSS")

DEBUG = env.flag("FOLIO_DEBUG")
SECRET_KEY = env.text("FOLIO_SECRET_KEY") or lazy(env.secret_key, str)(FOLIO_DATA_DIR)
ALLOWED_HOSTS = [*env.names("FOLIO_ALLOWED_HOSTS"), ".localhost", "127.0.0.1", "[::1]"]
TIME_ZONE = env.time_zone("TIME_ZONE")
# Only without TIME_ZONE. tenants/time_zone.py then puts the zone that the installation keeps in its place.
FOLIO_MACHINE_ZONE = "" if env.text("TIME_ZONE") else env.machine_time_zone()
USE_I18N = False
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20

DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

_MAIL = server_from_environment()
EMAIL_HOST, EMAIL_PORT, EMAIL_TIMEOUT = _MAIL.host, _MAIL.port, _MAIL.seconds
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _MAIL.user, _MAIL.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _MAIL.starts_tls, _MAIL.has_implicit_tls
EMAIL_FROM = sender_from_environment()

DATABASES = env.databases()
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    # Ours come first, so that their commands win.
    "folio_storage.server",
    "folio_storage.database",
    "folio_storage.tenants",
    "folio_storage.accounts",
    "folio_storage.records",
    "folio_storage.directory",
    "folio_storage.transfer",
    "folio_storage.events",
    "folio_storage.staff",
    "inventory",
    "acquisitions",
    "orders",
    "unfold.apps.BasicAppConfig",
    "folio_storage.staff.site.config.StaffAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "django.forms",
    "pghistory",
    "pgtrigger",
    "axes",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

FOLIO_EXAMPLE_CALL = "/orders-storage/acquisition-methods?limit=2"  # `serve` shows it, as something to try.

MIDDLEWARE = [
    "folio_storage.server.middleware.outermost",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "folio_storage.tenants.middleware.TenantMiddleware",
    "folio_storage.api.middleware.straight_to_records",
    "folio_storage.accounts.middleware.secure_cookies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "folio_storage.server.body_limits.large_forms_need_a_sign_in",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "folio_storage.urls"
WSGI_APPLICATION = "folio_storage.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

FORM_RENDERER = "django.forms.renderers.TemplatesSetting"  # So that inputs find their templates there too.

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # Serves the files where they lie, so there is nothing to collect.
STATIC_ROOT = env.text("FOLIO_STATIC_DIR") or None  # For a proxy that serves them itself.

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "folio_storage.staff.site.error_pages.stale_form"

SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if FOLIO_BEHIND_PROXY else None
if env.flag("FOLIO_HTTPS_ONLY"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True  # Tenants live on subdomains.
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = ["^admin/(health|metrics)"]  # Probes come straight to the port.

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=5)
AXES_HANDLER = "folio_storage.accounts.lockout.Lockout"
# Together, or one guesser would lock out a whole building.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address", "user_agent"]]
AXES_USERNAME_CALLABLE = "folio_storage.accounts.lockout.counted_name"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "folio_storage.accounts.lockout.locked_out"
AXES_CLIENT_IP_CALLABLE = "folio_storage.accounts.addresses.client_network"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False

LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

REST_FRAMEWORK: dict[str, object] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "UNAUTHENTICATED_USER": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "FOLIO Storage",
    "DESCRIPTION": "A library's acquisitions records.",
    "VERSION": __version__,
    "DEFAULT_GENERATOR_CLASS": "folio_storage.api.openapi.Generator",
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "APPEND_COMPONENTS": {"securitySchemes": {"token": {"type": "apiKey", "in": "header", "name": "X-Okapi-Token"}}},
}

UNFOLD = {
    "SITE_TITLE": "FOLIO Storage",
    "SITE_HEADER": "FOLIO Storage",
    "SITE_SYMBOL": "local_library",
    "SITE_URL": None,
    "STYLES": [f"{STATIC_URL}staff/{name}.css" for name in ("staff", "frame", "forms", "lists")],
    "SIDEBAR": {"navigation": "folio_storage.staff.site.navigation.sidebar"},
    "DASHBOARD_CALLBACK": "orders.admin.home.home_context",
    "SHOW_HISTORY": False,
    "LOGIN": {"form": "django.contrib.admin.forms.AdminAuthenticationForm"},
    "COLORS": {
        "primary": {
            "50": "#f0fdfa",
            "100": "#ccfbf1",
            "200": "#99f6e4",
            "300": "#5eead4",
            "400": "#2dd4bf",
            "500": "#14b8a6",
            "600": "#0f766e",
            "700": "#115e59",
            "800": "#134e4a",
            "900": "#0b3b38",
            "950": "#042f2e",
        }
    },
    "SCRIPTS": [f"{STATIC_URL}staff/{name}.js" for name in ("days", "forms")],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {name.lower(): {"()": f"folio_storage.server.logs.{name}Formatter"} for name in ("Text", "Json")},
    "filters": {"ours": {"()": "folio_storage.server.logs.OnlyOurFaults"}},
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": FOLIO_LOG_FORMAT,
            "filters": ["ours"],
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "ERROR"},
        "axes": {"level": "ERROR"},  # The lockout writes its own line for a failed sign-in.
        "folio_storage": {"level": "INFO"},
        "cql": {"level": "CRITICAL"},  # It logs every client's syntax error.
    },
}
