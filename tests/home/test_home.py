from django.urls import reverse

from tests.support.register import VAT


def test_home(example, login):
    client = login("clerk")
    assert "Margine finora" in client.get(reverse("home", args=[VAT, 2026])).text
    assert "Materia prima" in client.get(reverse("avoided_cost", args=[VAT, 2026])).text
