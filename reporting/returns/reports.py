"""What `receive` prints and the API answers for a file. Keys are public: see docs/reference/returns.md."""

from collections.abc import Sequence
from typing import Any

from reporting.exports.figures import money
from reporting.returns.queries import Received
from reporting.returns.receiving import Outcome, as_kept

_UNKNOWN = ("id", "operator", "year", "number", "VR_declared", "VR_recomputed", "VS_declared", "VS_recomputed")


def outcomes_json(outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    return [
        {**received_json(received), "file": outcome.file} if received else _refused_json(outcome)
        for outcome, received in as_kept(outcomes)
    ]


def _refused_json(outcome: Outcome) -> dict[str, Any]:
    empty = {"differences": [], "missing": [], "conflict": False, "signed_by": []}
    return {"file": outcome.file, **dict.fromkeys(_UNKNOWN), "status": "refused", **empty, "error": outcome.refusal}


def received_json(received: Received) -> dict[str, Any]:
    file, figures = received.file, received.figures
    caps = {"declared": money(figures.cap_eur), "recomputed": money(received.assessment.cap_eur)}
    return {
        "file": file.name,
        "id": file.pk,
        "operator": file.filer,
        "year": file.year,
        "number": file.number,
        "status": received.assessment.status,
        **{f"VR_{side}": None if figures.safeguard else cap for side, cap in caps.items()},
        **{f"VS_{side}": cap if figures.safeguard else None for side, cap in caps.items()},
        "differences": [{**cause._asdict(), "effect": money(cause.effect)} for cause in received.causes],
        "missing": received.missing,
        "conflict": received.conflict,
        "signed_by": file.signed_by,
        "error": None,
    }
