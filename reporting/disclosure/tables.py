"""The disclosures as tables, for the pages and for each file of the return."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from reporting.disclosure import wording
from reporting.disclosure.wording import Item, amount, joined
from reporting.exports.figures import HEAT_PLACES
from reporting.exports.tables import Column, Table, Value
from tariffs.method.arithmetic import CENT_PLACES


class Section(NamedTuple):
    code: str  # its key in the JSON file
    table: Table
    if_empty: str = ""  # what to say in place of a table with no rows; with nothing to say it is left out


def sections(content: dict[str, Any]) -> list[Section]:
    """Of a sealed JSON file of format 2, or of `disclosures_json`."""
    found = [
        Section(
            "departures",
            departures_table(content["departures"], content["departures_effect"]),
            _("Nessuno: il calcolo non si scosta da costanti, formule e valori forniti con il programma."),
        ),
        Section("own_figures", _own_figures(content["own_figures"])),
        Section("exclusions", _exclusions(content["exclusions"]), _("Nessuna rete è esclusa, in nessun mese.")),
        Section(
            "bridge",
            _bridge(content["bridge"]),
            _("Nessuna fattura è collegata al registro: i ricavi non sono riscontrati con le fatture."),
        ),
        Section("completeness", _completeness(content["completeness"])),
        Section("unshipped_values", _unshipped(content["unshipped_values"])),
    ]
    return [section for section in found if section.table.rows or section.if_empty]


def _words(key: str, label: str) -> Column:
    return Column(key, label, wide=True)


def _euros(key: str, label: str) -> Column:
    return Column.number(key, label, CENT_PLACES)


def departures_table(departures: list[Item], effect: str | None = None) -> Table:
    columns = [
        _words("name", _("Voce")),
        Column("used", _("Usato")),
        Column("shipped", _("Fornito")),
        _words("who", _("Chi, perché, fonte")),
        _euros("effect", _("Effetto sul vincolo (€)")),
    ]
    rows = [
        (
            wording.departure_name(item),
            wording.departure_value(item, "used"),
            wording.departure_value(item, "shipped"),
            joined(wording.who_and_why(item), wording.cited_source(item), by=" · "),
            amount(item["effect"]),
        )
        for item in departures
    ]
    caption = _(
        "Costanti, formule e valori di mercato diversi da quelli forniti con il programma. L’effetto è il vincolo "
        "meno quello che si avrebbe con il valore fornito; un trattino, che quel confronto non si può calcolare."
    )
    total = (_("Tutti insieme"), None, None, None, amount(effect)) if len(rows) > 1 and effect else ()
    return Table(_("Scostamenti"), columns, rows, caption, total)


def _own_figures(figures: list[Item]) -> Table:
    columns = [
        _words("name", _("Voce")),
        Column("value", _("Valore")),
        _words("source", _("Fonte")),
        _euros("effect", _("Effetto sul vincolo (€)")),
    ]
    rows = [
        (wording.own_figure_name(item), wording.own_figure_value(item), item["source"], amount(item["effect"]))
        for item in figures
    ]
    caption = _(
        "Dati e scelte dell’esercente che prendono il posto di quelli ordinari. Un trattino indica che non c’è un "
        "valore ordinario con cui confrontarli."
    )
    return Table(_("Dati propri dell’esercente"), columns, rows, caption)


def _exclusions(exclusions: list[Item]) -> Table:
    def months(item: Item) -> str:
        lacking = wording.months_in(item, "months_without_figures")
        note = lacking and _("calore e ricavi non registrati: %(months)s") % {"months": lacking}
        return joined(wording.months_in(item), note, by="; ")

    columns = [
        _words("network", _("Rete")),
        _words("months", _("Mesi")),
        _words("who", _("Chi e perché")),
        Column.number("heat", _("Calore (MWh)"), HEAT_PLACES),
        _euros("revenue", _("Ricavi (€)")),
    ]
    rows = [
        (
            f"{item['network']} · {item['name']}",
            months(item),
            wording.who_and_why(item),
            amount(item["heat_mwh"]),
            amount(item["R"]),
        )
        for item in exclusions
    ]
    caption = _("Calore e ricavi di questi mesi restano fuori da ogni totale.")
    return Table(_("Reti escluse (art. 2.3)"), columns, rows, caption)


def _bridge(bridge: Item | None) -> Table:
    def rows(bridge: Item) -> Iterator[Sequence[Value]]:
        yield _("Fatturato nell’anno, IVA esclusa"), "", amount(bridge["invoiced"])
        for step in bridge["steps"]:
            yield step["label"], "", amount(step["amount"])
            yield from ((f"– {item['text']}", amount(item["amount"]), "") for item in step["items"])

    columns = [_words("step", _("Voce")), _euros("part", _("Di cui (€)")), _euros("amount", _("Importo (€)"))]
    caption = _("Da tutto ciò che è stato fatturato ai ricavi R, passo per passo.")
    total = (_("Ricavi R"), None, amount(bridge["R"])) if bridge else ()
    return Table(_("Raccordo con le fatture"), columns, list(rows(bridge)) if bridge else [], caption, total)


def _completeness(checks: list[Item]) -> Table:
    columns = [_words("check", _("Riscontro")), Column("state", _("Esito")), _euros("amount", _("Importo (€)"))]
    states = {"open": _("aperto"), "explained": _("spiegato"), "agrees": _("torna"), "absent": _("non indicato")}
    rows = [(item["text"], states[item["state"]], amount(item["amount"])) for item in checks]
    caption = _(
        "Il totale di controllo, e gli eventuali numeri di fattura o mesi di fornitura che mancano, stimati sulle "
        "altre fatture."
    )
    return Table(_("Completezza delle fatture"), columns, rows, caption)


def _unshipped(values: list[Item]) -> Table:
    columns = [_words("name", _("Voce")), Column("used", _("Usato")), _words("source", _("Fonte e autore"))]
    rows = [
        (
            wording.departure_name(item),
            wording.departure_value(item, "used"),
            joined(item["source"], item["author"], by=" · "),
        )
        for item in values
    ]
    caption = _("Il programma non li fornisce, quindi non li può confrontare: vanno riscontrati sulla loro fonte.")
    return Table(_("Valori non forniti"), columns, rows, caption)
