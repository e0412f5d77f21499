from typing import Any

from allauth.account import forms as allauth_forms
from django import forms
from django.utils.translation import gettext_lazy as _

from registers.access.accounts import MAX_EMAIL_CHARACTERS
from registers.access.models import INSTALLATION_ROLES, OPERATOR_ROLES, Role
from registers.access.roles import operators_without_manager
from registers.pages.fields import DayField

_PASSWORD_HELP = _("Almeno 10 caratteri, non solo cifre, non una parola comune né simile al tuo indirizzo.")
_ROLES = {
    Role.CLERK: _("Addetto: inserisce e importa i dati, risponde ai rilievi"),
    Role.MANAGER: _("Responsabile: in più sigilla l’anno, pubblica i listini e invita"),
    Role.AUDITOR: _("Revisore: legge tutto e scrive rilievi, non cambia i dati"),
    Role.REGULATOR: _("Regolatore: vede le comunicazioni sigillate di tutti gli esercenti"),
    Role.ADMINISTRATOR: _("Amministratore: cura utenti, regole e valori di mercato"),
}


def _email_field(**options: Any) -> forms.EmailField:
    return forms.EmailField(label=_("E-mail"), max_length=MAX_EMAIL_CHARACTERS, **options)


def _role_field(roles: tuple[Role, ...]) -> forms.ChoiceField:
    choices = [(role, _ROLES[role]) for role in roles]
    return forms.ChoiceField(label=_("Ruolo"), choices=choices, initial=roles[0], widget=forms.RadioSelect)


def _password_field(label: Any, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": "new-password"})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, **options)


class NewPasswordForm(forms.Form):
    password = _password_field(_("Password"), help_text=_PASSWORD_HELP)
    password_again = _password_field(_("Ripeti la password"))

    def clean(self) -> None:
        again = self.cleaned_data.pop("password_again", None)
        if again is not None and again != self.cleaned_data.get("password", again):
            self.add_error("password_again", _("Le due password sono diverse."))


class FirstAdministratorForm(NewPasswordForm):
    email = _email_field(help_text=_("Sarà il tuo nome nello storico e non potrà cambiare."))
    field_order = ["email"]


class RoleForm(forms.Form):
    role = _role_field(OPERATOR_ROLES)
    until = DayField(
        label=_("Fino al"),
        required=False,
        help_text=_("Solo per un revisore: l’ultimo giorno del suo incarico. Lascia vuoto se non scade."),
    )


class MemberInvitationForm(RoleForm):
    email = _email_field()
    field_order = ["email"]


class InstallationInvitationForm(forms.Form):
    email = _email_field()
    role = _role_field(INSTALLATION_ROLES)


class FirstManagerForm(forms.Form):
    operator = forms.ChoiceField(label=_("Esercente"), choices=lambda: list(operators_without_manager().items()))
    email = _email_field()


class UserFilter(forms.Form):
    email = forms.CharField(label=_("E-mail"), required=False, max_length=MAX_EMAIL_CHARACTERS)


class _Plain(forms.Form):
    """allauth's fields without their placeholders and HTML help."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, field in self.fields.items():
            field.widget.attrs.pop("placeholder", None)
            field.help_text = _PASSWORD_HELP if name == "password1" else ""
            field.label = _LABELS.get(name, field.label)


_LABELS = {
    "login": _("E-mail"),
    "email": _("E-mail"),
    "oldpassword": _("Password attuale"),
    "password1": _("Nuova password"),
    "password2": _("Ripeti la password"),
}


class LoginForm(_Plain, allauth_forms.LoginForm):
    pass


class ChangePasswordForm(_Plain, allauth_forms.ChangePasswordForm):
    pass


class ForgottenPasswordForm(_Plain, allauth_forms.ResetPasswordForm):
    pass


class ResetPasswordForm(_Plain, allauth_forms.ResetPasswordKeyForm):
    pass
