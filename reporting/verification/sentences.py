"""The checker's findings in the reader's language."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from registers.pages.formats import euro
from reporting.verification.checker.basics import Fault
from reporting.verification.checker.findings import Euros


def sentences(found: Iterable[Fault]) -> list[str]:
    return [
        _(sentence) % {name: euro(value) if isinstance(value, Euros) else value for name, value in values.items()}
        for sentence, values in found
    ]
