"""gunicorn's settings, for `sicli serve` and the Procfile alike. It binds to $PORT by itself."""

import os

from sicli.settings import whole_number

# The default worker is killed when a request takes 30 s, as a large upload does.
worker_class = "gthread"
workers = whole_number(os.environ, "SICLI_WEB_PROCESSES", 2)
# An upload holds a thread for as long as it lasts, and on the last night everyone uploads.
threads = whole_number(os.environ, "SICLI_WEB_THREADS", 64)
timeout = 120
graceful_timeout = 20
control_socket_disable = True
logconfig_dict = {
    "formatters": {"json": {"()": "sicli.logs.JsonFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"level": "WARNING", "handlers": ["console"]},
    "loggers": {
        "gunicorn.error": {"level": "WARNING", "propagate": True},
        "gunicorn.access": {"level": "WARNING", "propagate": False},
    },
}
