"""The verdict and the estimate, as every resource that has them gives them."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from reporting.api.fields import Figure, texts
from tariffs.estimate.verdict import CODES


def verdict_field(**options: Any) -> serializers.ChoiceField:
    explained = _("Tutti i ricavi contro il vincolo applicato, al netto delle detrazioni. Vale solo con «in_scope».")
    return serializers.ChoiceField(CODES, help_text=explained, **options)


class Estimate(serializers.Serializer):
    VR = Figure(allow_null=True)
    VR_low = Figure(allow_null=True)
    VR_high = Figure(allow_null=True)
    VS = Figure(allow_null=True)
    VS_low = Figure(allow_null=True)
    VS_high = Figure(allow_null=True)
    estimated_R = Figure(help_text=_("I ricavi il cui vincolo è stimato."))
    unpriced_R = Figure(help_text=_("I ricavi il cui vincolo non si può nemmeno stimare."))
    assumed = texts()


class Judged(serializers.Serializer):
    verdict = verdict_field()
    decided_by = texts()
    estimate = Estimate(allow_null=True)
