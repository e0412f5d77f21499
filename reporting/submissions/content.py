"""A submission as JSON. Keys are public: see docs/reference/closing.md."""

from datetime import UTC, date, datetime
from typing import Any

from registers.dated import in_force
from registers.masterdata.models import OperatorProfile
from reporting.declarant.models import Declarant
from reporting.disclosure.content import disclosures_json
from reporting.exports.figures import HEAT_PLACES, figure, money
from reporting.exports.json_report import summary_json
from reporting.seals.models import Submission, deadline
from reporting.submissions import assumptions
from reporting.submissions.checklist import checklist
from reporting.submissions.draft import Draft
from tariffs.results.years import ComputedYear

FORMAT = 2
_AS_IN_THE_REGISTER = ("operator", "operator_name", "year", "in_scope", "regime", "R", "heat_mwh", "excess")


def submission_json(
    year: ComputedYear, draft: Draft, previous: Submission | None, reason: str, now: datetime, author: str = ""
) -> dict[str, Any]:
    submission, register = draft.submission, summary_json(year, estimated=False)
    disclosures = disclosures_json(year)
    return {
        "format": FORMAT,
        **{key: register[key] for key in _AS_IN_THE_REGISTER},
        "VR": None if submission.safeguard else money(submission.cap_eur),
        "VS": money(submission.cap_eur) if submission.safeguard else None,
        "deductions": money(submission.deductions_eur),
        "net_cap": money(submission.net_cap_eur),
        "net_excess": money(submission.excess_eur),
        "verdict": submission.verdict.code,
        "invoiced_heat_mwh": figure(submission.invoiced_heat_mwh, HEAT_PLACES),
        "invoiced_R": money(submission.invoiced_revenue_eur),
        "rectification": submission.number,
        "replaces": previous and previous.json_sha256,
        "reason": reason,
        "sealed_at": now.astimezone(UTC).isoformat(timespec="seconds"),
        "sealed_by": author,
        "declarant": declarant_json(year),
        # An auditor's findings stay between the auditor and the operator.
        "acknowledged": [
            {"code": check.code, "title": check.title}
            for check in checklist(year, disclosures)
            if check.state == "acknowledge" and check.code != "findings"
        ],
        "deadline": deadline(submission.year).isoformat(),
        "receipt": submission.receipt,
        "networks": submission.networks,
        "months": draft.months,
        **disclosures,
        **{key: register[key] for key in ("excluded_networks", "warnings", "rules", "readings")},
        "assumed_constants": assumptions.assumed_constants(year.summary.rules),
        "declared_values": assumptions.declared_values(year),
        "unverified_values": assumptions.describe_values(assumptions.unverified_values(year), submission.year),
    }


def declarant_json(year: ComputedYear) -> dict[str, str]:
    profile = in_force(year.position.current(OperatorProfile), date(year.summary.year, 12, 1))
    known = year.position.current(Declarant).first() or Declarant()
    return {"tax_code": profile.tax_code if profile else "", **known.values()}
