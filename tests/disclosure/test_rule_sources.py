"""What a constant may cite: changed, put back, or confirmed against the text."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from registers.evidence.attaching import attachments_of
from registers.files.store import Upload
from registers.refusals import Refused
from reporting.submissions.assumptions import assumed_constants
from tariffs.rules.confirming import confirm_rule_set, to_confirm
from tariffs.rules.models import RuleSet
from tariffs.rules.sources import CHANGED
from tests.support.api import done, named_file, program
from tests.support.register import put

pytestmark = pytest.mark.usefixtures("db")
BASIS = "Deliberazione di prova"


def rule_set(year=2026):
    return RuleSet.objects.current(None).get(year=year)


def with_cg(year, **changes):
    stored = rule_set(year)
    return stored.revised(constants=stored.constants | {"cg": stored.constants["cg"] | changes})


def test_a_changed_constant_no_longer_cites_the_law_until_it_is_put_back():
    shipped, as_an_earlier_release_stored_it = rule_set(2024).constants["cg"], with_cg(2024, value="15")
    assert as_an_earlier_release_stored_it.rules().constants["cg"][2:] == (CHANGED, "changed")
    put(with_cg(2024, value="15"), reason="Prova")
    assert rule_set(2024).constants["cg"] == shipped | {"value": "15", "source": CHANGED, "status": "changed"}
    put(with_cg(2024, source="Una perizia", status="text"), reason="Prova")
    assert rule_set(2024).rules().constants["cg"][2:] == (f"{CHANGED}; fonte indicata: Una perizia", "changed")
    put(with_cg(2024, value="10"), reason="Prova")
    assert rule_set(2024).constants["cg"] == shipped


def test_confirmed_against_the_attached_text_a_rule_set_stops_being_assumed(login):
    client, address = login("administrator"), reverse("confirm_rules", args=[2026])
    assert address in client.get(reverse("rule_set", args=[2026])).text
    sent = client.get(address).context["form"].initial | {"basis": BASIS}
    assert "file" in client.post(address, sent).context["form"].errors
    assert assumed_constants(rule_set().rules())
    client.post(address, sent | {"file": SimpleUploadedFile("testo.pdf", b"testo")})
    assert (assumed_constants(rule_set().rules()), rule_set().basis) == ([], BASIS)
    assert [document.name for document in attachments_of(rule_set())] == ["testo.pdf"]


def test_a_confirmation_covers_only_what_was_seen_and_never_a_changed_constant():
    seen, usual = rule_set(), {"basis": BASIS, "author": "prova"}
    put(with_cg(2026, value="15"), reason="Prova")
    for stored, text, symbol, cause in [
        (seen, b"t", "kg", "altro valore"),
        (rule_set(), b"t", "cg", "Scegli"),
        (rule_set(), b"", "kg", "vuoto"),
    ]:
        with pytest.raises(Refused, match=cause):
            confirm_rule_set(stored, Upload("testo.pdf", text), symbols=[symbol], **usual)
    assert "kg" in to_confirm(rule_set())
    done(
        program("administrator").upload(
            f"rule-sets/{rule_set().pk}/confirmation", basis=BASIS, file=named_file("t.pdf", b"t")
        )
    )
    assert [line.split(": ")[1][:7] for line in assumed_constants(rule_set().rules())] == ["cg = 15"]
