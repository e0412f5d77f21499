"""What the Verifica page says of a sealed year that has moved."""

from datetime import date

from registers.masterdata.models import Production
from registers.months import months_of
from reporting.seals.queries import latest_submissions
from reporting.submissions.differences import drift_by_year
from tests.support.register import VAT, production, put, volume
from tests.support.submissions import complete_2024, sealed


def drift():
    return drift_by_year(VAT, latest_submissions(VAT))


def test_an_earlier_year_is_compared_in_every_figure_and_an_unknown_cap_is_no_zero(db):
    complete_2024()
    put(production(year=2024), *(volume(month=month) for month in months_of(2025)))
    sealed()
    sealed(year=2025)
    assert drift() == {}
    put(production(year=2023, gas="50000"), reason="Prova")  # beside a declared price, γ moves no total
    assert drift() == {2024: ["R1 · γ"]}

    put(volume(revenue="11000", month=date(2025, 1, 1)), volume(revenue="13000", month=date(2025, 2, 1)), reason="x")
    assert drift()[2025] == ["Ripartizione tra i mesi"]
    put(Production.objects.current(VAT).get(year=2024).withdrawal(), reason="Prova")
    assert drift()[2025] == ["L’anno non è più completo."]
