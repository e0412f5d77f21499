"""Features whose libraries are installed only where they are wanted."""

from importlib.util import find_spec

from django.core.exceptions import ImproperlyConfigured


def require_extra(variable: str, extra: str, *modules: str) -> None:
    if not all(map(find_spec, modules)):
        raise ImproperlyConfigured(
            f"{variable} richiede librerie che non sono installate. "
            f"Dalla cartella dei sorgenti esegui: pip install --constraint requirements-extras.txt '.[{extra}]'"
        )
