"""Where a return's disclosures have changed since its seal. That alone allows a rectification."""

from typing import Any

from django.utils.translation import gettext as _

from reporting.seals.models import Submission
from reporting.submissions.as_sealed import sealed_content
from reporting.submissions.differences import Difference


def restated(sealed: Submission, now: dict[str, Any]) -> list[Difference]:
    """`now` has the disclosures and the `declarant` of today. Format 1 has neither, so it can be sealed anew."""
    labels = {
        "declarant": _("Sede e legale rappresentante"),
        "departures": _("Scostamenti"),
        "unshipped_values": _("Valori non forniti"),
        "own_figures": _("Dati propri dell’esercente"),
        "exclusions": _("Reti escluse (art. 2.3)"),
        "bridge": _("Raccordo con le fatture"),
        "completeness": _("Completezza delle fatture"),
    }
    then = sealed_content(sealed)
    return [
        Difference(key, label, None, _("da aggiornare"))
        for key, label in labels.items()
        if key not in then or _without_sentences(then[key]) != _without_sentences(now[key])
    ]


def _without_sentences(value: Any) -> Any:
    """They follow the reader's language, and a sealed file is in Italian."""
    if isinstance(value, dict):
        return {key: _without_sentences(item) for key, item in value.items() if key not in ("label", "text")}
    return list(map(_without_sentences, value)) if isinstance(value, list) else value
