"""What the commands share about the person at the terminal."""

import sys
from getpass import getpass, getuser

from django.utils.translation import gettext as _

from registers.refusals import Refused

AUTHOR = "mtlt"


def read_password() -> str:
    """From the terminal, twice and unseen, or else the first line of standard input."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass(_("Nuova password: "))
    if getpass(_("Ripeti la password: ")) != password:
        raise Refused(_("Le due password sono diverse."))
    return password


def console_author() -> str:
    try:
        return f"{AUTHOR} ({getuser()})"
    except (KeyError, OSError):
        return AUTHOR
