"""Gaps and notices as sentences that say what to do."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from registers.formats import number, spoken_months
from tariffs.market.names import AMBIGUOUS, series_in_words
from tariffs.method.rules import DEFINITIONS
from tariffs.method.trace import Gap
from tariffs.method.year import YearSummary

Spelling = Callable[[Iterable[date]], str]  # of the months in a sentence
_SENTENCES = {
    "market": gettext_noop("Inserisci il valore di mercato %(subject)s%(bracketed)s per %(months)s."),
    "constant": gettext_noop("Inserisci nelle regole del %(detail)s la costante %(subject)s (%(label)s)."),
    "gamma": gettext_noop("Inserisci la produzione %(detail)s della rete %(subject)s, oppure dichiara il suo γ."),
    "emissions": gettext_noop("Inserisci le emissioni nella produzione %(detail)s della rete %(subject)s."),
    "volume": gettext_noop("Inserisci calore e ricavi della rete %(subject)s%(bracketed)s per %(months)s."),
    "networks": gettext_noop("Aggiungi almeno una rete in servizio nell’anno e non esclusa."),
    "drivers": gettext_noop("Inserisci le quantità dei contratti della rete %(subject)s%(bracketed)s per %(months)s."),
    "index": gettext_noop("Inserisci l’indice %(subject)s per %(months)s."),
    "name": gettext_noop("Il nome «%(subject)s», usato in %(detail)s, è sconosciuto: correggilo o inserisci l’indice."),
    "initial": gettext_noop("Indica «dal» e il valore iniziale della voce %(subject)s, letta prima del suo inizio."),
    "cycle": gettext_noop("La voce %(subject)s dipende da sé stessa: correggi la formula."),
    "division": gettext_noop("La voce %(subject)s divide per zero in %(months)s: correggi la formula o i suoi indici."),
    "formula": gettext_noop(
        "Nelle regole, area %(detail)s, la voce %(subject)s divide per zero o esce di scala in %(months)s: "
        "un amministratore deve correggere la formula."
    ),
    "range": gettext_noop("La voce %(subject)s dà un risultato fuori scala in %(months)s: correggi la formula."),
    "waiting": gettext_noop("Indica rete e categoria delle utenze in attesa, che hanno consumi in %(months)s."),
    "unpriced": gettext_noop(
        "Alcune utenze della rete %(subject)s%(bracketed)s restano senza prezzo in %(months)s: "
        "dai loro una tipologia che abbia le formule delle quantità."
    ),
    "source": gettext_noop(
        "Scegli la fonte delle quantità della rete %(subject)s%(bracketed)s: in %(months)s i consumi coprono "
        "solo una parte del calore, e le quantità inserite a mano non vengono contate."
    ),
    "consumption": gettext_noop(
        "Inserisci i consumi delle utenze della rete %(subject)s per %(months)s: servono al totale progressivo."
    ),
    "measure": gettext_noop(
        "Inserisci «%(detail)s» nei consumi di %(months)s: la voce %(subject)s ne ha bisogno per ogni utenza."
    ),
    "quantity": gettext_noop(
        "La quantità della voce %(subject)s divide per zero o è fuori scala per qualche utenza in %(months)s: "
        "correggi la formula o i consumi."
    ),
}


class Missing(NamedTuple):
    """Gaps that differ only by month. `gap` is the first."""

    text: str
    gap: Gap
    months: list[date]


def describe_gaps(gaps: Iterable[Gap], spell: Spelling = spoken_months) -> list[Missing]:
    grouped: dict[Gap, set[date]] = {}
    for gap in gaps:
        grouped.setdefault(gap._replace(month=None), set()).update([gap.month] if gap.month else [])
    return [_missing(gap, sorted(months), spell) for gap, months in grouped.items()]


def _subject(gap: Gap) -> str:
    return f"«{series_in_words(gap.subject)}»" if gap.kind == "market" and gap.subject in AMBIGUOUS else gap.subject


def _missing(gap: Gap, months: list[date], spell: Spelling) -> Missing:
    text = _(_SENTENCES[gap.kind]) % {
        "subject": _subject(gap),
        "detail": gap.detail,
        "bracketed": f" ({gap.detail})" if gap.detail else "",
        "months": spell(months),
        "label": _(DEFINITIONS[gap.subject].label) if gap.kind == "constant" else "",
    }
    return Missing(text, gap._replace(month=months[0] if months else None), months)


def describe_notices(summary: YearSummary, spell: Spelling = spoken_months) -> dict[str, str]:
    """One sentence for each kind of notice that the year has."""
    kinds = {notice.kind for notice in summary.notices}

    def subjects(kind: str) -> str:
        return ", ".join(notice.subject for notice in summary.notices if notice.kind == kind)

    values = {
        "power": number(summary.rules["P_min"]),
        "threshold": number(summary.rules["CMEM_allerta"]),
        "months": spell(notice.month for notice in summary.notices if notice.month),
        "networks": subjects("negative_environmental"),
        "raised": subjects("ceiling_raises"),
        "charges": subjects("daily_unit"),
    }
    sentences = {
        "out_of_scope": _(
            "Con una potenza convenzionale fino a %(power)s MW il metodo non si applica (art. 2.2): "
            "il calcolo è solo indicativo."
        ),
        "cmem_high": _("CMEM supera %(threshold)s €/GJ in %(months)s: l’Autorità può rivedere il calcolo (art. 12.1)."),
        "negative_environmental": _(
            "La componente ambientale è negativa e riduce il costo evitato di queste reti: %(networks)s."
        ),
        "ceiling_raises": _(
            "In qualche mese il tetto al gas alza il prezzo invece di abbassarlo, e R′ supera i ricavi ai vecchi "
            "prezzi. Accade a un prezzo concatenato che parte da un valore iniziale senza tetto: controlla il valore "
            "iniziale prima di applicare la salvaguardia. Reti: %(raised)s."
        ),
        "daily_unit": _(
            "Questi corrispettivi sono al giorno, ma non dicono se la quantità contiene già i giorni, e non viene "
            "moltiplicata: %(charges)s. Indicalo nella tipologia di contratto."
        ),
    }
    return {kind: sentence % values for kind, sentence in sentences.items() if kind in kinds}
