"""The `mtlt` command: gives each management command the database that it needs, and reports failures in words."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, NoReturn

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, get_commands
from django.db import InterfaceError, OperationalError, connections
from django.utils.translation import gettext as _

from mtlt_site import folders, secret_key, usage
from mtlt_site.release import version
from registers.refusals import Refused

_WITHOUT_DATABASE = {
    "backtest",
    "read_invoices",
    "benchmark",
    "check",
    "makemessages",
    "compilemessages",
    "spectacular",
}
# These see to the tables themselves, or must find them as they are.
_WITHOUT_MIGRATING = {"prepare", "restore", "migrate", "makemigrations", "showmigrations", "sqlmigrate", "dbshell"}


def main() -> None:
    name, *arguments = sys.argv[1:] or ["help"]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # even where the locale has no « or €
    if name == "test":
        _run_tests(arguments)
    if name == "demo":
        _keep_demo_apart()
    os.environ["DJANGO_SETTINGS_MODULE"] = "mtlt_site.settings"
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, lambda number, _frame: sys.exit(128 + number))
    try:
        _set_up()
        _dispatch(name, arguments)
        sys.stdout.flush()
        gc.freeze()  # spares the interpreter's last collections
    except (Refused, CommandError, ImproperlyConfigured) as refusal:
        if isinstance(refusal.__cause__, BrokenPipeError):
            _leave_closed_pipe()
        sys.exit(str(refusal))
    except (OperationalError, InterfaceError) as error:
        sys.exit(_("Il database non risponde: %(cause)s") % {"cause": str(error).strip().partition("\n")[0]})
    except BrokenPipeError:
        _leave_closed_pipe()
    except OSError as error:
        cause = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
        sys.exit(_("Impossibile leggere o scrivere: %(cause)s") % {"cause": cause})
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


def _leave_closed_pipe() -> NoReturn:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's own last flush would complain
    sys.exit(128 + signal.SIGPIPE)


def _set_up() -> None:
    """What is imported here lives as long as the process, so the collector need never look at it."""
    gc.disable()
    django.setup()
    gc.freeze()
    gc.set_threshold(50_000)  # a year's cells are many small objects with no cycles, not worth scanning every 700
    gc.enable()


def _dispatch(name: str, arguments: list[str]) -> None:
    if name in ("version", "--version"):
        print(version())
        return
    if name in ("help", "--help", "-h"):
        if not arguments:
            print(usage.overview())
            return
        name, arguments = arguments[0], ["--help"]
    if name not in get_commands():
        raise Refused(_("Il comando «%(name)s» non esiste.") % {"name": name} + "\n\n" + usage.overview())
    if name == "import_files":
        from registers import forks

        forks.allow()
    command = usage.load(name)
    options = usage.parse(command, name, arguments)
    positional = options.pop("args", ())
    with _database(migrated=name not in _WITHOUT_MIGRATING) if _needs_database(name, options) else nullcontext():
        command.execute(*positional, **{"skip_checks": True, **options})


def _needs_database(name: str, options: dict[str, Any]) -> bool:
    return name not in _WITHOUT_DATABASE and not (name == "verify" and options.get("bundle"))


@contextmanager
def _database(*, migrated: bool) -> Iterator[None]:
    from mtlt_site import schema

    settings.SECRET_KEY = secret_key.ensure(settings.DATA_DIR)
    with settings.EMBEDDED_SERVER.in_use() if settings.EMBEDDED_SERVER else nullcontext():
        try:
            if migrated:
                schema.bring_level()
            yield
        finally:
            connections.close_all()


def _keep_demo_apart() -> None:
    """Nothing that configures a real register may reach the demo, whose passwords are public."""
    apart = folders.environment_apart(folders.data_folder() / "demo")
    os.environ.clear()
    os.environ.update(apart)


def _run_tests(arguments: list[str]) -> NoReturn:
    if folders.CHECKOUT is None:
        sys.exit("I test non fanno parte del pacchetto installato: esegui ./run test in una copia dei sorgenti.")
    os.chdir(folders.CHECKOUT)
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)
    os.execv(sys.executable, [sys.executable, "-m", "pytest", "--numprocesses=2", "--dist=worksteal", *arguments])
