from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.masterdata.models import Category, Network, OperatorProfile, Production, Territory, versions_by_code
from registers.pages.forms import FactForm, form_field, reason_field


class NewOperatorForm(forms.Form):
    vat = forms.CharField(
        label=_("Partita IVA"),
        max_length=30,
        widget=forms.TextInput(attrs={"class": "short", "inputmode": "numeric"}),
        help_text=_("Se il servizio è diviso tra più società, quella del venditore (art. 3). Non si può cambiare."),
    )
    name = form_field(OperatorProfile.field("name"))
    power_mw = form_field(OperatorProfile.field("power_mw"))
    manage = forms.BooleanField(
        label=_("Ne sono io il responsabile"),
        required=False,
        initial=True,
        help_text=_("Altrimenti inviti subito un’altra persona, e il registro resta chiuso per te."),
    )

    def clean_vat(self) -> str:
        return "".join(self.cleaned_data["vat"].upper().split()).removeprefix("IT")


class DatedForm(FactForm):
    """With `successor`, proposes a version from another month of something that the register already has."""

    def __init__(self, *args: Any, successor: bool = False, **options: Any) -> None:
        super().__init__(*args, **options)
        self.successor = successor
        if successor:
            self.fields["reason"] = reason_field()
            self.fields["reason"].required = self.fields["valid_from"].required = True
            self.fields["reason"].help_text = gettext("Resta nello storico.")
            self.fields["valid_from"].help_text = gettext("I mesi precedenti restano come sono.")
            self.order_fields(["valid_from"])
            if "code" in self.fields:
                self.fields["code"].disabled = True

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        known = code in versions_by_code(self._meta.model, self.operator)
        if known and not (self.successor or self.stored):
            raise ValidationError(gettext("Questo codice esiste già: nell’elenco scegli «Correggi» o «Cambia dal…»."))
        return code


class ProfileForm(DatedForm):
    class Meta(FactForm.Meta):
        model = OperatorProfile
        fields = OperatorProfile.columns()


class NetworkForm(DatedForm):
    class Meta(FactForm.Meta):
        model = Network
        fields = ("code", "name", "territory", "area", "valid_from", "valid_to", "pcs_gj_smc", "excluded")
        help_texts = {
            "code": _("Il codice della rete nell’anagrafica territoriale dell’Autorità."),
            "area": _("Dove arriva il gas il costo evitato segue l’art. 5, altrove l’art. 6."),
            "valid_from": _("Il primo mese di servizio da tenere nel registro."),
            "valid_to": _("Lascia vuoto se la rete è ancora in servizio."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        names = sorted(Territory.objects.current(None).values_list("name", flat=True))
        self.fields["territory"] = forms.ChoiceField(
            label=self.fields["territory"].label,
            choices=[("", "—"), *((name, name) for name in names)],
            help_text=gettext("Decide l’ambito tariffario del gas, l’accisa e l’addizionale regionale."),
        )


class CategoryForm(DatedForm):
    class Meta(FactForm.Meta):
        model = Category
        fields = ("code", "name", "heat_vat", "gas_excise", "metering", "gas_vat_percent", "non_domestic", "valid_from")
        help_texts = {
            "code": _("Una sigla a tua scelta, per esempio DOM. La userai anche nei file da importare."),
            "gas_excise": _(
                "In bolletta la civile può chiamarsi «domestico» e l’industriale «non domestico». "
                "Uffici e scuole pagano l’IVA ordinaria sul calore, ma l’accisa civile sul gas."
            ),
            "gas_vat_percent": _(
                "Lascia vuoto per usare l’aliquota dei valori di mercato. "
                "Le imprese manifatturiere pagano sul gas l’IVA al 10%: per loro scrivi 10."
            ),
        }


class ProductionForm(FactForm):
    class Meta(FactForm.Meta):
        model = Production
        fields = Production.columns()


class TerritoryForm(FactForm):
    class Meta(FactForm.Meta):
        model = Territory
        fields = Territory.columns()
        help_texts = {"name": _("È anche la zona dell’addizionale regionale, da inserire tra i valori di mercato.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in ("gas_area", "excise_zone"):
            known = ", ".join(sorted(set(Territory.objects.current(None).values_list(name, flat=True))))
            message = gettext("Già in uso: %(known)s. Un nome nuovo avrà bisogno dei suoi valori di mercato.")
            self.fields[name].help_text = message % {"known": known}
