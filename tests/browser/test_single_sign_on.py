from django.urls import reverse

from registers.access.invitations import invite
from tests.support.browser import accessibility_violations, watched_page
from tests.support.register import VAT, make_user, small_operator


def test_an_invited_person_joins_and_comes_back_through_the_provider(live_server, chromium, provider):
    def through_the_provider(button, subject):
        page.get_by_role("button", name=button).click()
        page.wait_for_url(f"{provider.url}/**")
        page.get_by_placeholder("sub").fill(subject)
        page.get_by_role("button", name="Authorize").click()
        page.wait_for_url(f"{live_server.url}/**")

    small_operator()
    _, token = invite(make_user("manager"), "anna@example.org", "clerk", VAT)
    provider.knows("anna", email="anna@example.org")
    page, faults = watched_page(chromium, live_server.url)
    # The mock's page links to a style sheet on the internet.
    page.route(lambda url: not url.startswith((live_server.url, provider.url)), lambda route: route.abort())

    policy = page.goto(reverse("invitation", query={"token": token})).headers["content-security-policy"]
    assert "form-action 'self'" in policy.split("; ")
    through_the_provider("Accetta con l’account aziendale", "anna")
    assert f"/esercenti/{VAT}/" in page.url

    page.context.clear_cookies()
    page.goto(reverse("sso_account"))
    assert accessibility_violations(page) == []
    through_the_provider("Entra con l’account aziendale", "anna")
    assert page.locator("main .state").inner_text() == "collegato"

    page.context.clear_cookies()
    page.goto("/")
    through_the_provider("Entra con l’account aziendale", "sconosciuto@example.org")
    assert "Si entra solo su invito" in page.inner_text("main")
    assert [fault for fault in faults if not fault.startswith("http")] == []
