"""The command line's help and complaints, in the user's language."""

import argparse
from typing import Any

from django.core.management import BaseCommand, get_commands, load_command_class
from django.utils.translation import gettext as _

from mtlt_site.folders import CHECKOUT
from registers.subjects import APPS

_DJANGO_OPTIONS = {
    "--version",
    "--verbosity",
    "--settings",
    "--pythonpath",
    "--traceback",
    "--no-color",
    "--force-color",
}


def load(name: str) -> BaseCommand:
    return load_command_class(get_commands()[name], name)


def overview() -> str:
    helps = {name: str(load(name).help) for name, app in get_commands().items() if app in ("mtlt_site", *APPS)}
    if CHECKOUT:
        helps["test"] = _("Esegue i test.")
    lines = [f"  {name:<{max(map(len, helps))}}  {text}" for name, text in sorted(helps.items())]
    return "\n".join([_("Uso: mtlt COMANDO [OPZIONI]"), "", *lines, "", _("Per le opzioni: mtlt COMANDO --help")])


def parse(command: BaseCommand, name: str, arguments: list[str]) -> dict[str, Any]:
    """Exits after printing the help, or what is wrong with the arguments."""
    phrases = _argparse_phrases()
    vars(argparse)["_"] = lambda phrase: phrases.get(phrase, phrase)  # Python ships no catalogue for it
    vars(command).update(_called_from_command_line=True, suppressed_base_arguments=_DJANGO_OPTIONS)
    command.requires_system_checks = []  # they load every page's code: they belong to `mtlt check`
    return vars(command.create_parser("mtlt", name).parse_args(arguments))


def _argparse_phrases() -> dict[str, str]:
    return {
        "usage: ": _("Uso:") + " ",
        "options": _("Opzioni"),
        "positional arguments": _("Argomenti"),
        "show this help message and exit": _("mostra questo aiuto"),
        "%(prog)s: error: %(message)s\n": "%(prog)s: %(message)s\n",
        "argument %(argument_name)s: %(message)s": "%(argument_name)s: %(message)s",
        "the following arguments are required: %s": _("manca %s"),
        "unrecognized arguments: %s": _("argomenti sconosciuti: %s"),
        "expected one argument": _("manca il valore"),
        "invalid %(type)s value: %(value)r": _("il valore %(value)r non è valido"),
        "invalid choice: %(value)r (choose from %(choices)s)": _("%(value)r non è valido: scegli tra %(choices)s"),
    }
