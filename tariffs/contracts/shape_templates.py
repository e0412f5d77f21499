"""The ready templates that price each supply point, and the plain questions that they ask."""

from django.utils.dates import MONTHS

from registers.messages import gettext_noop as _
from tariffs.contracts import shapes
from tariffs.contracts.ready import Question, Template

_UNIT = Question("unit", _("Unità dei prezzi del calore"), choices={u: u for u in ("€/kWh", "c€/kWh", "€/MWh")})
_YEAR_START = Question(
    "year_start",
    _("Mese in cui riparte il conteggio"),
    _("Gennaio per l’anno solare; per l’anno termico di solito ottobre, e servono anche i consumi dell’anno prima."),
    choices=MONTHS,
)
_NO_LEAST, _NO_MOST = _("Lascia vuoto se non c’è un minimo."), _("Lascia vuoto se non c’è un massimo.")


def _step_questions(first: str, threshold: str, beyond: str) -> list[Question]:
    questions = [Question("price_1", first)]
    for step in range(2, shapes.MOST_STEPS + 1):
        hint = _("Lascia vuoto se non ce ne sono altre.") if step == 3 else ""
        questions.append(Question(f"from_{step}", threshold, hint, required=step == 2, ordinal=step - 1))
        questions.append(Question(f"price_{step}", beyond, required=step == 2, ordinal=step - 1))
    return questions


PLAIN = Template(
    "monomia-binomia",
    _("Prezzo unico e quote fisse"),
    "Standard",
    _("Un prezzo per tutto il calore, con una quota sulla potenza, una per utenza o una sul volume."),
    questions=(
        _UNIT,
        Question("heat", _("Prezzo del calore"), _("Compila solo le quote che il contratto ha."), required=False),
        Question("quota_potenza", _("Quota sulla potenza (€/kW/anno)"), required=False),
        Question("quota_fissa", _("Quota fissa per utenza (€/anno)"), required=False),
        Question("quota_volume", _("Quota sul volume d’acqua (€/m³)"), required=False),
    ),
    shape=shapes.plain,
)
TIERS = Template(
    "scaglioni",
    _("Scaglioni annui di consumo"),
    "A scaglioni",
    _("Il prezzo cambia quando il calore che un’utenza ha preso nell’anno, solare o termico, supera una soglia."),
    questions=(
        _UNIT,
        _YEAR_START,
        *_step_questions(
            _("Prezzo fino alla soglia 1"), _("Soglia %(count)s (kWh l’anno)"), _("Prezzo oltre la soglia %(count)s")
        ),
    ),
    shape=shapes.tiers,
)
BANDS = Template(
    "fasce-di-potenza",
    _("Fasce di potenza"),
    "A fasce",
    _("La quota fissa dipende dalla potenza dell’utenza. Una potenza pari alla soglia sta nella fascia inferiore."),
    questions=(
        Question(
            "way",
            _("Come si paga"),
            choices={
                "whole": _("tutta la potenza al prezzo della sua fascia (€/kW/anno)"),
                "progressive": _("ogni parte della potenza al prezzo della sua fascia (€/kW/anno)"),
                "fixed": _("un importo per utenza secondo la fascia (€/anno)"),
            },
        ),
        *_step_questions(
            _("Prezzo fino alla soglia 1"), _("Soglia %(count)s (kW)"), _("Prezzo oltre la soglia %(count)s")
        ),
    ),
    shape=shapes.bands,
)
MINIMUM_TAKE = Template(
    "prelievo-minimo",
    _("Prelievo minimo"),
    "Con minimo",
    _("Chi prende meno di un minimo paga anche il calore che manca: ogni mese, o nell’ultimo mese dell’anno."),
    questions=(
        _UNIT,
        Question("heat", _("Prezzo del calore"), _("Lascia vuoto se la tipologia lo ha già."), required=False),
        Question(
            "way",
            _("Il minimo è in"),
            _("Un minimo annuo conta per intero, e solo se l’utenza ha una riga nell’ultimo mese, anche a zero."),
            choices={
                "year": _("kWh l’anno"),
                "hours": _("ore l’anno alla potenza impegnata"),
                "month": _("kWh al mese"),
            },
        ),
        Question("least", _("Minimo")),
        Question("shortfall", _("Prezzo del calore che manca al minimo")),
        _YEAR_START,
    ),
    shape=shapes.minimum_take,
)
BOUNDED_POWER = Template(
    "potenza-minima-massima",
    _("Potenza fatturata con minimo e massimo"),
    "Potenza limitata",
    _("Ogni utenza paga la sua potenza, ma non meno di un minimo e non più di un massimo."),
    questions=(
        Question("price", _("Quota sulla potenza (€/kW/anno)")),
        Question("least", _("Potenza minima fatturata (kW)"), _NO_LEAST, required=False),
        Question("most", _("Potenza massima fatturata (kW)"), _NO_MOST, required=False),
    ),
    shape=shapes.bounded_power,
)
BOUNDED_PRICE = Template(
    "prezzo-minimo-massimo",
    _("Prezzo con minimo e massimo"),
    "Prezzo limitato",
    _("Il prezzo del calore segue ogni mese la quotazione del gas, ma resta tra un minimo e un massimo."),
    indices=(shapes.GAS,),
    questions=(
        _UNIT,
        Question("base", _("Parte del prezzo che non dipende dal gas")),
        Question("slope", _("Di quanto sale il prezzo per ogni €/Smc di quotazione")),
        Question("least", _("Prezzo minimo"), _NO_LEAST, required=False),
        Question("most", _("Prezzo massimo"), _NO_MOST, required=False),
    ),
    shape=shapes.bounded_price,
)
SEASONS = Template(
    "stagionale",
    _("Prezzi stagionali"),
    "Stagionale",
    _("Un prezzo per i mesi invernali e uno per gli altri."),
    questions=(
        _UNIT,
        Question("inverno", _("Prezzo invernale")),
        Question("first", _("Primo mese invernale"), choices=MONTHS, initial=10),
        Question("last", _("Ultimo mese invernale"), choices=MONTHS, initial=4),
        Question("estate", _("Prezzo degli altri mesi")),
    ),
    shape=shapes.seasons,
)
DAILY = Template(
    "quota-giornaliera",
    _("Quota giornaliera"),
    "Giornaliera",
    _("Un importo per ogni giorno del mese: per utenza, per kW o per m³/h di portata."),
    questions=(
        Question(
            "way",
            _("Si paga"),
            choices={"point": _("per utenza"), "power": _("per kW di potenza"), "flow": _("per m³/h di portata")},
        ),
        Question("price", _("Prezzo al giorno (€)")),
    ),
    shape=shapes.daily,
)
SHAPES = (PLAIN, TIERS, BANDS, MINIMUM_TAKE, SEASONS, DAILY, BOUNDED_POWER, BOUNDED_PRICE)
