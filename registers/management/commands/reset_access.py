from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from registers.access import accounts
from registers.access.console import AUTHOR, read_password
from registers.refusals import Refused


class Command(BaseCommand):
    help = _("Dà una nuova password a un utente, chiude le sue sessioni e toglie la verifica in due passaggi.")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        user = accounts.find_user(email)
        if user is None or not user.is_active:
            raise Refused(_("Nessun utente attivo ha l’indirizzo %(email)s.") % {"email": email})
        accounts.reset_access(user, author=AUTHOR, password=read_password())
        self.stdout.write(_("%(email)s può accedere con la nuova password.") % {"email": user.email})
