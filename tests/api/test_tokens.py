import re

from django.urls import reverse

from registers.access.models import Grant
from registers.access.signals import credentials_reset
from registers.access.two_factor import require_two_factor
from reporting.api.models import Token
from tests.support.api import OWN, Program, done, program, refusal, volume_row
from tests.support.browser import accessibility_violations, log_in
from tests.support.register import VAT, make_user, put, small_operator


def test_a_token_is_shown_once_kept_as_a_hash_and_revoked_only_by_its_owner(operator, login):
    browser, page, other = login("clerk"), reverse("api_tokens"), program("manager")
    assert browser.get("/api/v1/me").status_code == 401  # a session is no token
    [secret] = re.findall(r"mtlt_[\w-]{43}", browser.post(page, {"name": "<b>Fatture</b>"}).text)
    listed = browser.get(page).text
    assert secret not in listed + str(list(Token.objects.values()))
    assert "&lt;b&gt;Fatture" in listed

    bearer = {"Authorization": f"Bearer {secret}"}
    me = done(browser.get("/api/v1/me", headers=bearer))
    assert (me["read_only"], me["operators"][0]["roles"]) == (True, ["clerk"])
    write = browser.post(f"/api/v1/{OWN}/volumes", {"rows": [volume_row()]}, "application/json", headers=bearer)
    assert refusal(write) == (403, [("", "", "read_only")])

    for pk in (*Token.objects.values_list("pk", flat=True), "x", "9" * 30):
        browser.post(page, {"revoke": pk})
    assert browser.get("/api/v1/me", headers=bearer).status_code == 401
    assert other.get("me").status_code == 200


def test_a_token_ends_with_its_role_its_account_or_its_credentials(operator):
    clerk, manager, auditor, regulator = map(program, ("clerk", "manager", "auditor", "regulator"))
    put(Grant.objects.get(user=clerk.user).withdrawal())
    assert clerk.get(f"{OWN}/volumes").status_code == 404
    credentials_reset.send(None, user=manager.user)
    auditor.user.is_active = False
    auditor.user.save()
    assert [caller.get("me").status_code for caller in (manager, auditor, regulator)] == [401, 401, 200]
    require_two_factor(True, author="prova")
    assert regulator.get("me").status_code == 401


def test_the_rate_limit_is_per_user_over_all_tokens(operator, settings):
    settings.API_REQUESTS_PER_MINUTE = 3
    clerk = program("clerk")
    assert [clerk.get("me").status_code for _request in range(3)] == [200] * 3
    refused = Program(clerk.user).get("me")
    assert (refusal(refused), int(refused["Retry-After"]) > 0) == ((429, [("", "", "throttled")]), True)
    assert program("manager").get("me").status_code == 200


def test_a_user_makes_a_token_and_tries_it_on_the_browsable_schema(page):
    log_in(page, make_user("clerk", small_operator()).email)
    page.goto(reverse("api_tokens"))
    page.get_by_label("A che cosa serve").fill("Fatturazione")
    page.get_by_role("button", name="Crea il token").click()
    secret = page.inner_text("#secret")
    page.get_by_role("link", name="Documentazione dell’API").last.click()
    page.wait_for_selector(".opblock-tag")
    assert accessibility_violations(page) == []
    page.click("button.authorize")
    page.fill(".modal-ux input", secret)
    page.click(".modal-ux button.authorize")
    page.click(".modal-ux .btn-done")
    for control in (".opblock-tag", ".opblock-summary-control", ".try-out__btn", ".execute"):
        page.locator(control).first.click()
    assert VAT in page.locator(".live-responses-table .highlight-code").inner_text()
