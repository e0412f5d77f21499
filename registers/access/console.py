"""What the commands that set a password share."""

import sys
from getpass import getpass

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
