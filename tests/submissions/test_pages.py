from django.urls import reverse

from reporting.seals.models import Submission
from tests.support.register import VAT, network, put
from tests.support.submissions import DECEMBER, complete_2024, correct_revenue

REVIEW = reverse("closing_review", args=[VAT, 2024])


def filled_in(client):
    return {"reviewed": client.get(REVIEW).context["review"].digest, "acknowledged": "on"}


def test_an_incomplete_year_says_what_to_enter_and_offers_no_seal(db, login):
    put(network("<R2>", complete_2024(), valid_from=DECEMBER))
    client = login("manager")
    assert "totali parziali" in client.get(reverse("closing", args=[VAT, 2024])).text
    page = client.get(REVIEW).text
    assert "Inserisci calore e ricavi della rete &lt;R2&gt;" in page
    assert 'name="reviewed"' not in page
    assert "non è stato sigillato" in client.post(REVIEW, filled_in(client)).text


def test_a_stale_form_shows_the_new_figures_and_asks_again(db, login):
    complete_2024()
    client = login("manager")
    form = filled_in(client)
    correct_revenue("12345")
    page = client.post(REVIEW, form).text
    assert "cambiato mentre lo controllavi" in page
    assert "12.345,00" in page
    assert " checked" not in page
    form = filled_in(client)
    assert [client.post(REVIEW, form).status_code for _twice in range(2)] == [302, 302]
    assert Submission.objects.get().revenue_eur == 12345


def test_a_clerk_reads_the_checklist_and_cannot_seal(db, login):
    complete_2024()
    client = login("clerk")
    assert "Solo un responsabile" in client.get(REVIEW).text
    assert client.post(REVIEW, filled_in(client)).status_code == 403
