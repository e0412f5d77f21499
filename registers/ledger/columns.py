"""Column types shared by the facts."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.months import FIRST_YEAR, LAST_YEAR

YEAR_LIMITS = [MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
valid_code = RegexValidator(
    r"\A[^\s\x00-\x1f]([^\x00-\x1f]*[^\s\x00-\x1f])?\Z",
    gettext_lazy("Un codice sta su una sola riga e non inizia né finisce con uno spazio."),
)


class ExactField(models.DecimalField):
    """A PostgreSQL `numeric` with no fixed scale: a figure comes back with the digits that it was given."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 38, "decimal_places": 24, **kwargs})

    def db_type(self, connection: Any) -> str:
        return "numeric"


def valid_month(value: date) -> None:
    if value.day != 1 or not FIRST_YEAR <= value.year <= LAST_YEAR:
        limits = {"first": FIRST_YEAR, "last": LAST_YEAR}
        raise ValidationError(_("Indica un mese tra il %(first)s e il %(last)s.") % limits)


class MonthField(models.DateField):
    default_validators = [valid_month]


@models.CharField.register_lookup
class Among(models.Lookup):
    """`__in` for many codes: one array is built and parsed much sooner than a parameter for each."""

    lookup_name = "among"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        return f"{column} = ANY(%s)", [*parameters, list(self.rhs)]
