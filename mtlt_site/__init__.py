"""The installation: settings, routes, the Celery app, the `mtlt` command and the embedded database."""
