from datetime import date

from django.urls import reverse

from tests.support.market import unship
from tests.support.register import VAT, put, volume

FORECAST, MOVEMENT = (f"/esercenti/{VAT}/2026/previsione/{page}" for page in ("", "variazione/"))


def test_the_forecast_follows_what_is_typed_and_prints_it(example, login):
    client = login("auditor")
    page = client.get(FORECAST, {"gas": "0,40", "heat_11": "30.000,5", "price": "200"})
    assert "Eccedenza prevista" in page.text
    assert "Calore di novembre 2026: 30.000,5 MWh" in page.text
    assert "novembre–dicembre 2026: 0,4 €/Smc" in page.text
    assert page.context["progress"][-1].headroom_eur == page.context["forecast"].headroom_eur

    assert "Vincolo di gennaio–ottobre 2025" in client.get(MOVEMENT).text
    assert "Vincolo di settembre 2026" in client.get(MOVEMENT, {"before": "2026-09", "after": "2026-10"}).text
    assert "due mesi oppure due anni" in client.get(MOVEMENT, {"before": "2025", "after": "2026-10"}).text


def test_bad_input_is_named_and_gives_no_figure(operator, login):
    client = login("clerk")
    assert "La previsione è parziale" in client.get(FORECAST).text
    assert "almeno due mesi" in client.get(MOVEMENT).text
    for query in ({"gas": "abc"}, {"gas": "1.234"}, {"price": "-1"}, {"heat_3": "9" * 40}, {"gas_unit": "\0"}):
        page = client.get(FORECAST, query).text
        assert "field-error" in page
        assert 'id="headroom"' not in page
    unship("CCR", date(2026, 3, 1))
    put(volume(), volume(month=date(2026, 3, 1)))
    assert "Il confronto è parziale" in client.get(MOVEMENT).text
    assert "field-error" in client.get(MOVEMENT, {"before": "0000-13", "after": "\0"}).text
    assert "2027 non ci sono regole" in client.get(reverse("forecast", args=[VAT, 2027])).text
