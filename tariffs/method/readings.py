"""Our readings: the choices made where the regulation is silent. Every report that depends on one states it."""

from typing import NamedTuple

from registers.messages import gettext_noop as _
from tariffs.method.inputs import Readings
from tariffs.method.rules import GAS_AREA, OTHER_AREA, Rules


class Reading(NamedTuple):
    code: str
    article: str
    text: str  # in Italian, marked for translation
    adjustable: bool = False  # the operator may record another choice


_PCS = {
    True: _("Il PCS è quello della rete dove indicato, altrimenti quello di riferimento."),
    False: _("Il PCS è sempre quello di riferimento."),
}
_GS = {
    True: _("La componente GS è compresa nel prezzo del gas."),
    False: _("La componente GS è esclusa, perché l’utente tipo è domestico."),
}
_GS_BY_CATEGORY = _("La componente GS è esclusa, salvo per le categorie che prendono l’utente tipo non domestico.")
_GAS_VAT = {
    True: _("L’IVA sul gas è un’aliquota unica, senza scaglioni; una categoria può averne una propria."),
    False: _("L’IVA sul gas è un’aliquota unica, senza scaglioni, per tutte le categorie."),
}
_EXCISE = {
    True: _("Accisa e addizionale seguono la classe di accisa di ciascuna categoria."),
    False: _("Tutte le categorie usano l’accisa civile, perché l’utente tipo è domestico."),
}
_ALWAYS = [
    Reading(
        "gamma",
        "5.4",
        _(
            "γ viene dalla produzione dell’anno precedente, senza arrotondamento; una rete nuova lo dichiara con "
            "un motivo."
        ),
    ),
    Reading(
        "cpm",
        "5.1",
        _(
            "Il coefficiente cpm appartiene alla categoria: una rete può avere utenti misurati sui due lati dello"
            " scambiatore."
        ),
    ),
    Reading(
        "delivery",
        "4.1",
        _(
            "Calore e ricavi appartengono al mese di erogazione. I ricavi sono senza IVA e prima del credito "
            "d’imposta; le rettifiche negative sono ammesse."
        ),
    ),
    Reading(
        "rounding",
        "4.1",
        _(
            "Si arrotonda per eccesso dalla metà: CE a 6 decimali, ogni importo al centesimo. I totali sono somme"
            " di questi importi."
        ),
    ),
    Reading(
        "total",
        "4.1",
        _(
            "Il rispetto del vincolo si giudica sul totale dell’esercente; la posizione di ogni rete è mostrata "
            "accanto."
        ),
    ),
    Reading("seller", "3.1", _("Se il servizio è diviso tra più società, il registro è quello del venditore.")),
]
_ENVIRONMENT = Reading(
    "environment",
    "5.1",
    _(
        "La componente ambientale usa le emissioni dell’anno precedente e può essere negativa, salvo un "
        "minimo fissato dalle regole dell’anno."
    ),
)
_OIL = Reading(
    "oil",
    "6.1",
    _(
        "Il gasolio segue la forma della formula del gas, con le costanti inserite dall’amministratore. Un "
        "tetto al prezzo senza un peso proprio è ponderato con γ."
    ),
)
_SAFEGUARD = [
    Reading(
        "raw_gas",
        "7.2",
        _(
            "Il tetto vale solo per la quotazione della materia prima gas, con il γ dell’anno: non per oneri di "
            "rete, imposte o valori base del contratto."
        ),
    ),
    Reading(
        "twelfths",
        "7.1",
        _("Un corrispettivo annuo conta un dodicesimo al mese. Trimestri e anni sono quelli del calendario."),
    ),
]


def readings_for(rules: Rules, chosen: Readings, *, contracts: bool) -> list[Reading]:
    gs_by_category = rules.excise_by_category and not chosen.include_gs
    return [
        Reading("pcs", "5.2", _PCS[chosen.local_pcs], True),
        Reading("gs", "5.2", _GS_BY_CATEGORY if gs_by_category else _GS[chosen.include_gs], True),
        Reading("gas_vat", "5.5", _GAS_VAT[chosen.category_gas_vat], True),
        Reading("excise", "5.2", _EXCISE[chosen.excise_by_category(rules)], True),
        *_ALWAYS,
        *([_ENVIRONMENT] if "eg" in rules.constants and GAS_AREA not in rules.formulas else []),
        *([_OIL] if rules.fuel_without_gas == "oil" and OTHER_AREA not in rules.formulas else []),
        *(_SAFEGUARD if contracts else []),
    ]
