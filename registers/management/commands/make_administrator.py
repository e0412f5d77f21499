from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from registers.access import accounts
from registers.access.console import AUTHOR, read_password
from registers.access.models import Role
from registers.access.roles import assign_role


class Command(BaseCommand):
    help = _("Crea un amministratore. Se l’indirizzo ha già un accesso, lo reimposta e gli assegna il ruolo.")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        user, password = accounts.find_user(email), read_password()
        with transaction.atomic():
            if user is None:
                user = accounts.create_user(email, password, Role.ADMINISTRATOR, author=AUTHOR)
            else:
                # Whoever opened that account may not be the person meant here.
                accounts.reactivate(user, author=AUTHOR)
                accounts.reset_access(user, author=AUTHOR, password=password)
                assign_role(user, Role.ADMINISTRATOR, author=AUTHOR)
        self.stdout.write(_("%(email)s è amministratore e può accedere.") % {"email": user.email})
