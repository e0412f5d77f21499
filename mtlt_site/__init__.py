"""The installation: settings, routes, the Celery app, the `mtlt` command and the embedded database."""

from registers.former_names import finder

finder.install()
