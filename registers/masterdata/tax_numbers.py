"""VAT numbers and tax codes, as people write them."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from stdnum import luhn


def tax_number(text: str) -> str:
    """Without the country, and with the zeros in front that a spreadsheet drops."""
    code = text.strip().upper()
    digits = code.removeprefix("IT")
    return digits.zfill(11) if digits.isdigit() and len(digits) >= 8 else code


def is_vat(vat: str) -> bool:
    return bool(vat.isascii() and vat.isdigit() and len(vat) == 11 and int(vat) and luhn.is_valid(vat))


def check_vat(vat: str, field: str) -> None:
    if not is_vat(vat):
        message = gettext("«%(vat)s» non è una partita IVA valida: controlla le 11 cifre e la cifra di controllo.")
        raise ValidationError({field: message % {"vat": vat}})
