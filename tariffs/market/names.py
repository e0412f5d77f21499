"""What a message calls a market series."""

from django.utils.translation import gettext as _

from tariffs.method.series import SERIES

# ARERA's codes for three items of the gas bill. Bare, VR reads as the revenue cap and CE as the avoided cost.
AMBIGUOUS = ("ST", "VR", "CE")


def series_name(code: str) -> str:
    """The code, or for one that could be misread: «componente gas VR»."""
    return _("componente gas %(code)s") % {"code": code} if code in AMBIGUOUS else code


def series_in_words(code: str) -> str:
    """«Trasporto (QT)»."""
    return f"{_(SERIES[code].label)} ({series_name(code)})"
