"""Every operation with every role. One that this file does not name fails the test."""

from uuid import uuid4

from django.urls import get_resolver

from reporting.api.operations import Endpoint
from tests.support.api import OPERATIONS, Program, address, program
from tests.support.register import OTHER_VAT, VAT, make_user, small_operator

OWN_FACTS = """number_ranges control_totals
    profiles networks categories production volumes declared_gammas declared_prices readings terms indices
    contract_descriptions drivers charged_prices point_rules line_rules unit_rules monthly_profiles deductions
    consumption driver_sources column_mappings aliases"""
SHARED_FACTS = "market_values rule_sets rule_formulas territories"
IMPORTS = "imports import_send import_status import_preview import_confirm import_discard"


def reading(facts):
    return " ".join(f"{name}_list {name}_history" for name in facts.split())


def writing(facts):
    return " ".join(f"{name}_record {name}_withdraw" for name in facts.split())


# A stranger is the manager of another operator.
ALLOWED = {
    "clerk manager auditor regulator administrator stranger": f"""me schema {reading(SHARED_FACTS)} values_to_verify
        shared_log shared_log_changes shared_documents shared_document_file""",
    "clerk manager auditor": f"""{reading(OWN_FACTS)} {reading("safeguard_choices granted_coefficients filings")}
        {reading("prior_filings")} prior_comparison forecast_file price_plan price_plan_file
        doubts refunds refund_shares refund_shares_file refund_plan refund_accounts refund_plan_file
        year_result cells lines forecast cap_movement avoided_costs to_do contract_reports contract_report_pdf
        publications invoices invoice
        consumption_cells consumption_points
        invoice_sample invoice_file invoice_imports invoice_import_files waiting_lines
        invoice_bridge invoice_completeness invoice_flags unmatched_notices working_paper
        invoice_coverage reconciliation invoice_lines invoiced_quantities log log_changes log_effect access_log
        submission_proof submission_return return_verification submission_bundle {reading("declarants")}
        verification documents document_file findings finding_replies report review submissions submission_file
        excesses""",
    "clerk manager": f"""{writing(OWN_FACTS)} {IMPORTS} coefficient_grant granted_coefficients_withdraw invoice_decide
        consumption_adopt consumption_from_invoices
        invoice_line_decide notice_match
        reconciliation_adopt reconciliation_explain quantities_adopt document_attach document_withdraw
        doubts_confirm doubts_reopen refund_plan_record refund_plan_withdraw prices_declare
        finding_answer""",
    "manager": f"""{writing("filings")} seal safeguard_choose price_sheet_publish notice_publish publication_withdraw
        {writing("prior_filings")} members submission_sign {writing("declarants")}""",
    "auditor": "finding_write finding_follow_up finding_close",
    "regulator": """supervision supervision_table supervision_file supervision_return supervision_comparison returns
        return_receive return_file returns_recompute expected_filers expected_filers_set""",
    "administrator": f"""{writing(SHARED_FACTS)} {" ".join(f"shared_{name}" for name in IMPORTS.split())}
        official_files download_allow values_update rule_set_confirm
        operator_create pellet_survey values_confirm shared_document_attach""",
}
EXPECTED = {name: roles.split() for roles, names in ALLOWED.items() for name in names.split()}


def test_no_operation_or_route_is_unknown():
    assert sorted(OPERATIONS) == sorted(EXPECTED)
    *declared, fallback = get_resolver().namespace_dict["api"][1].url_patterns
    served = [operation.name for route in declared for operation in route.callback.initkwargs["operations"].values()]
    assert sorted(served) == sorted(EXPECTED)
    assert ({route.callback.cls for route in declared}, fallback.name) == ({Endpoint}, "unknown")


def test_every_operation_lets_in_its_roles_and_no_other(operator, client, unthrottled):
    callers = {role: program(role) for role in ("clerk", "manager", "auditor", "regulator", "administrator")}
    callers["stranger"] = Program(make_user("manager", small_operator(OTHER_VAT), "altro@example.org"))
    readers = {role: Program(caller.user, read_only=True) for role, caller in callers.items()}
    wrong = []
    for name, operation in OPERATIONS.items():
        row = uuid4() if "uuid" in operation.route else 1
        # Rights are checked first. An unknown parameter then stops whoever was let in, with 400, before any work.
        url = f"/api/v1/{address(operation, vat=VAT, filer=VAT, year=2026, id=row, number=1)}?unknown=1"
        attempts = [("nobody", client, 401)]
        for role, caller in callers.items():
            outsider = "<vat:vat>" in operation.route and role not in ("clerk", "manager", "auditor")
            attempts.append((role, caller.client, 400 if role in EXPECTED[name] else 404 if outsider else 403))
        if operation.method == "POST":
            attempts.append(("read-only", readers[EXPECTED[name][0]].client, 403))
        for who, sender, expected in attempts:
            if (status := sender.generic(operation.method, url).status_code) != expected:
                wrong.append((name, who, status, expected))
    assert wrong == []
