"""The operations that are more than recording a fact."""

import hashlib

from registers.access.models import AccessEvent
from tariffs.imports.models import StagedImport
from tests.support.api import (
    OPERATIONS,
    OWN,
    FullRegister,
    Program,
    address,
    done,
    named_file,
    program,
    refusal,
    volumes_file,
)
from tests.support.register import OTHER_VAT, VAT, make_user, put, small_operator, volume

YEAR = f"{OWN}/years/2024"


def test_a_file_is_previewed_then_confirmed_once(operator):
    put(volume())
    clerk = program("clerk")
    sent = done(clerk.upload(f"{OWN}/imports", key="k", files=volumes_file("2026-10")))
    assert done(clerk.upload(f"{OWN}/imports", key="k", files=volumes_file("2026-10"))) == sent
    assert clerk.upload(f"{OWN}/imports", key="k", files=volumes_file("2026-09")).status_code == 409
    assert (sent["status"], StagedImport.objects.count()) == ("waiting", 1)

    here = f"{OWN}/imports/{sent['id']}"
    preview = done(clerk.get(f"{here}/preview"))
    assert preview["needs_reason"]
    assert preview["effects"] == [{"operator": VAT, "year": 2026, "cap_before": "13548.42", "cap_after": "203294.09"}]
    assert clerk.post(f"{here}/confirmation", {"reason": "Letture", "fingerprint": "0"}).status_code == 409
    done(clerk.post(f"{here}/confirmation", {"reason": "Letture", "fingerprint": preview["fingerprint"]}))
    assert done(clerk.get(here))["status"] == "imported"
    assert clerk.rows(f"{OWN}/volumes")[0]["heat_mwh"] == "1500.5"
    assert refusal(clerk.post(f"{here}/confirmation")) == (400, [("", "", "closed")])

    bad = f"{OWN}/imports/{done(clerk.upload(f'{OWN}/imports', files=volumes_file('2026-09', 'molto')))['id']}"
    assert "volumi.csv" in done(clerk.get(f"{bad}/preview"))["problems"][0]["place"]
    assert done(clerk.post(f"{bad}/discard"))["status"] == "discarded"
    assert refusal(clerk.upload(f"{OWN}/imports", files="non un file"))[0] == 400


def test_an_administrator_opens_a_register_and_confirms_values(operator):
    admin, new = program("administrator"), {"name": "Nuovo Calore", "power_mw": "45", "manage": True}
    assert refusal(admin.post("operators", {"vat": VAT, **new})) == (400, [("", "vat", "invalid")])
    done(admin.post("operators", {"vat": OTHER_VAT, **new}))
    assert done(admin.get("me"))["operators"] == [{"vat": OTHER_VAT, "name": "Nuovo Calore", "roles": ["manager"]}]
    first, *others = admin.rows("values-to-verify/2026", page_size=1000)
    done(admin.post("market-confirmations", {"ids": [first["id"]]}))
    assert admin.rows("values-to-verify/2026", page_size=1000) == others

    survey = {"first_month": "2024-05", "last_month": "2024-08", "with_vat": True, "vat_percent": "10"}
    assert len(done(admin.post("pellet-surveys", survey | {"price": "5.5"}))["doubts"]) == 1
    done(admin.post("pellet-surveys", survey | {"price": "363", "reason": "Rilevazione"}))
    assert admin.rows("market-values", series="PELLET", first_month="2024-05")[0]["brackets"][0]["value"] == "330"


def test_from_an_invoice_to_a_rectification_that_the_regulator_downloads(db, unthrottled):
    register = FullRegister()
    manager, auditor, regulator = register.manager, register.auditor, register.regulator
    cell = {"network": "R1", "category": "DOM", "month": "2024-12"}
    [share] = auditor.rows(f"{YEAR}/invoice-lines", **cell)
    assert [line["amount_eur"] for line in share["lines"]] == ["15100.00"]
    done(manager.post(f"{YEAR}/reconciliation/explanation", {**cell, "note": "Conguaglio"}))
    assert auditor.rows(f"{YEAR}/reconciliation", state="explained")[0]["note"] == "Conguaglio"
    assert done(manager.post(f"{YEAR}/invoiced-quantities/adoption"))["changed"] == 0

    seen = done(manager.get(f"{YEAR}/review"))
    assert done(manager.post(f"{YEAR}/reconciliation/adoption", {**cell, "reason": "Fatture"}))["changed"] == 1
    seal = {"acknowledged": True, "reason": "Conguaglio"}
    assert manager.post(f"{YEAR}/submissions", {**seal, "reviewed": seen["digest"]}).status_code == 409
    seen = done(manager.get(f"{YEAR}/review"))
    assert (seen["differences"][0]["sealed"], seen["differences"][0]["now"]) == ("15000", "15100.00")
    sealed = done(manager.post(f"{YEAR}/submissions", {**seal, "reviewed": seen["digest"]}))
    assert (sealed["number"], sealed["excess_eur"]) == (1, "1220.18")

    [filer] = regulator.rows("supervision/2024")
    assert (filer["state"], filer["exceeded"], filer["versions"][0]["submission"]) == ("filed", True, sealed)
    file = regulator.get(f"supervision/2024/{VAT}/1/file", format="pdf")
    assert hashlib.sha256(file.getvalue()).hexdigest() == sealed["sha256"]["pdf"]
    assert AccessEvent.objects.get(kind="download").author == regulator.user.email

    done(auditor.post(f"{OWN}/findings/1/follow-up", {"text": "Quali?"}))
    done(auditor.post(f"{OWN}/findings/1/closure"))
    assert auditor.rows(f"{OWN}/findings")[0]["state"] == "closed"
    offers = [{"category": "DOM", "contract_type": "A"}]
    sheet = {"network": "R1", "first_month": "2024-12", "last_month": "2024-12", "offers": offers}
    published = done(manager.post(f"{OWN}/price-sheets", sheet))["publication"]
    assert manager.client.get(published["url"]).status_code == 200
    done(manager.post(f"{OWN}/publications/{published['id']}/withdrawal"))
    assert manager.client.get(published["url"]).status_code == 404


def test_another_operators_ids_name_nothing_under_ones_own_route(db, unthrottled):
    register = FullRegister()
    callers = {
        role: Program(make_user(role, small_operator(OTHER_VAT), f"altro-{role}@example.org"))
        for role in ("manager", "auditor")
    }
    needed = {"invoice_decide": {"counts": True}, "finding_answer": {"text": "?"}, "finding_follow_up": {"text": "?"}}
    needed |= {"notice_match": {"invoice": None}, "invoice_line_decide": {"position": 1, "heat_kwh": "0"}}
    statuses = {}
    for name, operation in OPERATIONS.items():
        if "<vat:vat>" in operation.route and (":id>" in operation.route or ":number>" in operation.route):
            caller = callers["auditor" if operation.right == "audit" else "manager"]
            path = address(operation, **register.arguments(operation) | {"vat": OTHER_VAT})
            query = {"format": "pdf"} if name == "submission_file" else {}
            if operation.files:
                answer = caller.upload(path, file=named_file("a.pdf", b"%PDF"))
            else:
                answer = caller.get(path, **query) if operation.method == "GET" else caller.post(path, needed.get(name))
            statuses[name] = answer.status_code
    assert statuses == dict.fromkeys(statuses, 404)
    assert len(statuses) > 50
