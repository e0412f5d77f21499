"""What a manager goes through before sealing a year."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from registers.doubts.doubt import Doubt
from registers.formats import euro, number
from registers.invoices.coverage import coverage
from reporting.consumption.closing import consumption_findings
from reporting.disclosure.content import disclosures_json
from reporting.exports.provenance import reading_sentences
from reporting.price_sheets.models import Publication
from reporting.price_sheets.publishing import public
from reporting.submissions import assumptions
from reporting.submissions.checks import Check, Item
from reporting.submissions.disclosure_checks import disclosure_checks
from reporting.submissions.inspection import Inspection, inspect
from tariffs.method.production_mix import gamma_gap
from tariffs.method.trace import Gap
from tariffs.results.wording import describe_gaps
from tariffs.results.years import ComputedYear, NoRules, Year


def checklist(
    year: ComputedYear, disclosures: dict[str, Any] | None = None, inspection: Inspection | None = None
) -> list[Check]:
    """`disclosures` and `inspection` save working them out again."""
    found = inspection or inspect(year)
    return [
        *([_provisional(year)] if year.summary.rules.provisional_from else []),
        _complete(year),
        _gamma(year),
        _values(year, found),
        _doubts(found.doubts),
        *([_contract_energy(found)] if any(month.lines for month in year.months) else []),
        *_consumption(found),
        _invoices(year, found),
        *disclosure_checks(disclosures or disclosures_json(year)),
        _findings(found.background.findings),
        *([_safeguard_duties(year)] if year.summary.safeguard_chosen else []),
        _readings(year),
        _assumed(year),
        found.background.declarant,
    ]


def _to_enter(gaps: list[Gap]) -> list[Item]:
    return [Item(missing.text, missing.gap) for missing in describe_gaps(gaps)]


def _provisional(year: Year) -> Check:
    return Check("rules", "blocking", _("Regole dell’anno"), str(NoRules(year.summary.year)))


def _complete(year: Year) -> Check:
    title = _("Anno completo")
    if year.summary.complete:
        return Check("complete", "passed", title, _("Ogni rete ha tutti i mesi, e ogni mese i suoi valori."))
    return Check(
        "complete", "blocking", title, _("Mancano dei dati: i totali sono parziali."), _to_enter(year.summary.gaps)
    )


def _gamma(year: Year) -> Check:
    title, summary = _("Fattore γ di ogni rete"), year.summary
    if gaps := [gamma_gap(network.network.code, summary.year) for network in summary.networks if network.mix is None]:
        text = _("L’art. 11.2 lo chiede per ogni rete, anche dove non entra nel calcolo.")
        return Check("gamma", "blocking", title, text, _to_enter(gaps))
    return Check("gamma", "passed", title, _("Ogni rete ha il suo γ."))


def _values(year: Year, found: Inspection) -> Check:
    title, values = _("Valori di mercato verificati"), assumptions.values_of([own.unverified for own in found.networks])
    if not values:
        return Check("values", "passed", title, _("Il vincolo non usa alcun valore da verificare."))
    text = _(
        "Valori di seconda mano usati nel vincolo: %(count)s. Un amministratore può confermarli sulla fonte; "
        "altrimenti la comunicazione li elenca come non verificati."
    )
    items = [Item(line) for line in assumptions.describe_values(values, year.summary.year)]
    text %= {"count": number(len(values))}
    if len(items) < len(values):
        grouped = ngettext(
            "L’elenco li riunisce in %(count)s voce, perché hanno la stessa serie e la stessa fonte.",
            "L’elenco li riunisce in %(count)s voci, una per serie e fonte.",
            len(items),
        )
        text += " " + grouped % {"count": number(len(items))}
    return Check("values", "acknowledge", title, text, items)


def _doubts(found: list[Doubt]) -> Check:
    title = _("Cifre da controllare")
    if not found:
        return Check("doubts", "passed", title, _("Nessun dubbio è aperto: le cifre sono consuete, o confermate."))
    text = _("Sembrano fuori scala, e nessuno le ha confermate. Un errore di unità falsa il vincolo o i ricavi.")
    return Check("doubts", "acknowledge", title, text, [Item(str(doubt)) for doubt in found])


def _contract_energy(found: Inspection) -> Check:
    title = _("Energia dei contratti e calore")
    if lines := [line for own in found.networks for line in own.energy]:
        text = _("Differiscono di oltre l’uno per cento: i ricavi convenzionali sono calcolati su un altro calore.")
        return Check("contract_energy", "acknowledge", title, text, list(map(Item, lines)))
    return Check("contract_energy", "passed", title, _("Le quantità di energia tornano con il calore erogato."))


def _consumption(found: Inspection) -> list[Check]:
    if found.background.sources is None:
        return []
    title = _("Consumi delle utenze e calore")
    if lines := consumption_findings(found.background.sources, (cell for own in found.networks for cell in own.heat)):
        text = _("Il calore registrato non è la somma dei consumi delle utenze.")
        return [Check("consumption", "acknowledge", title, text, list(map(Item, lines)))]
    text = _("In ogni cella il calore registrato è la somma dei consumi.")
    return [Check("consumption", "passed", title, text)]


def _invoices(year: Year, inspection: Inspection) -> Check:
    title, found = _("Riscontro con le fatture"), coverage(year.operator, year.summary.year, inspection.cells)
    if found.updating:
        return Check("invoices", "blocking", title, _("Le fatture sono in elaborazione: attendi che finisca."))
    if not found.has_invoices:
        text = _("Nessuna fattura è collegata a quest’anno: l’art. 10.1 chiede un collegamento tra registro e fatture.")
        return Check("invoices", "acknowledge", title, text)
    text = _("Su %(total)s fatturati: %(allocated)s attribuiti, %(excluded)s esclusi, %(waiting)s in attesa.") % {
        "total": euro(found.total_eur),
        "allocated": euro(found.allocated_eur),
        "excluded": euro(found.excluded_eur),
        "waiting": euro(found.waiting_eur),
    }
    counts = {
        _("Righe di fattura in attesa: %(count)s."): found.waiting_lines,
        _("Celle diverse dalle fatture, senza una spiegazione: %(count)s."): found.unreconciled_cells,
        _("Celle senza fatture: %(count)s."): found.uninvoiced_cells,
    }
    items = [Item(sentence % {"count": number(count)}) for sentence, count in counts.items() if count]
    return Check("invoices", "passed" if found.settled else "acknowledge", title, text, items)


def _findings(found: list[str]) -> Check:
    title = _("Rilievi dei revisori")
    if found:
        text = _("Sono aperti dei rilievi su quest’anno o sull’intero registro. La comunicazione non li riporta.")
        return Check("findings", "acknowledge", title, text, list(map(Item, found)))
    return Check("findings", "passed", title, _("Nessun rilievo è aperto per quest’anno."))


def _safeguard_duties(year: Year) -> Check:
    notices = public(year.operator).filter(kind=Publication.Kind.NOTICE, first_month__year=year.summary.year)
    if notices.exists():
        notice = _("L’avviso dell’art. 11.1 è pubblicato: va riportato o collegato sul sito dell’esercente.")
    else:
        notice = _("L’avviso dell’art. 11.1 non è pubblicato da qui: controlla che sia sul sito dell’esercente.")
    report = _("La relazione dell’art. 10.2 su ogni tipologia si scarica da «Salvaguardia» e va conservata.")
    text = _("Non fanno parte della comunicazione, ma la clausola li richiede.")
    return Check("safeguard", "listed", _("Obblighi della salvaguardia"), text, [Item(notice), Item(report)])


def _readings(year: Year) -> Check:
    text = _("Dove il testo tace il calcolo segue queste interpretazioni, che la comunicazione riporta.")
    return Check("readings", "listed", _("Interpretazioni adottate"), text, list(map(Item, reading_sentences(year))))


def _assumed(year: Year) -> Check:
    title = _("Costanti presunte e valori dichiarati")
    if lines := [*assumptions.assumed_constants(year.summary.rules), *assumptions.declared_values(year)]:
        text = _("Non vengono dal testo di una delibera. La comunicazione li riporta.")
        return Check("assumptions", "listed", title, text, list(map(Item, lines)))
    return Check("assumptions", "passed", title, _("Ogni costante viene dal testo di una delibera."))
