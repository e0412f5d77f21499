from django.urls import reverse

from tests.support.register import put, volume


def test_the_switch_changes_words_months_and_figures_and_changes_them_back(operator, login):
    put(volume(revenue="12345.67"))
    client, register = login("clerk"), reverse("year", args=[operator, 2026])
    italian = ['<html lang="it">', "Registro del 2026", "ottobre", "12.345,67"]
    english = ['<html lang="en">', "Register for 2026", "October", "12,345.67"]

    def shown(response):
        return [text for text in italian + english if text in response.text]

    def switch(language):
        return client.post(reverse("set_language"), {"language": language, "next": register}, follow=True)

    assert shown(client.get(register, headers={"Accept-Language": "en-GB"})) == italian
    assert shown(switch("en")) == english
    assert shown(switch("it")) == italian
