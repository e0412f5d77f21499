"""What a return or a year's report discloses, as sentences with their euros."""

from collections.abc import Iterator
from fractions import Fraction

from reporting.verification.checker.basics import Fault, Row, gettext_noop
from reporting.verification.checker.findings import Quantity, euros

MOST_DEPARTURES_NAMED = 12


def disclosed(content: Row) -> Iterator[Fault]:
    """Each sentence still lacks its `%(title)s`. Format 1 discloses nothing."""
    yield from disclosed_departures(content.get("departures", []), content.get("departures_effect"))
    yield from disclosed_own_figures(content.get("own_figures", []))
    if unshipped := content.get("unshipped_values"):
        sentence = gettext_noop(
            "%(title)s: il vincolo usa valori che il programma non fornisce, da riscontrare sulla fonte: %(names)s."
        )
        names = (f"formula dell’area {i['name']}" if i["kind"] == "formula" else name_of(i) for i in unshipped)
        yield sentence, {"names": ", ".join(dict.fromkeys(names))}
    for item in content.get("exclusions", ()):
        sentence = gettext_noop(
            "%(title)s: la rete %(network)s è esclusa (art. 2.3) per %(months)s (%(who)s). "
            "Ricavi fuori da R: %(amount)s."
        )
        values = {"network": item["network"], "months": span(item["months"]), "who": who(item)}
        yield sentence, {**values, "amount": euros(item["R"])}
    yield from disclosed_of_invoices(content)


def disclosed_departures(departures: list[Row], effect: str | None) -> Iterator[Fault]:
    """Those that cannot be priced come first, then the largest."""
    ordered = sorted(departures, key=lambda item: (item["effect"] is not None, -abs(Fraction(item["effect"] or 0))))
    for item in ordered[:MOST_DEPARTURES_NAMED]:
        sentence = gettext_noop(
            "%(title)s: %(name)s vale %(used)s, mentre il programma fornisce %(shipped)s (%(who)s). "
            "Effetto sul vincolo: %(amount)s."
        )
        if item["kind"] == "formula":
            sentence = gettext_noop(
                "%(title)s: l’area %(name)s ha una formula propria, «%(used)s» (%(who)s). "
                "Effetto sul vincolo: %(amount)s."
            )
        place = ", ".join(filter(None, (item["place"], span(item["months"]), item["unit"])))
        numeric = item["kind"] in ("constant", "market")
        sides = {
            side: Quantity(item[side]) if numeric and item[side] else item[side] or "–" for side in ("used", "shipped")
        }
        name = f"{name_of(item)} ({place})" if place else name_of(item)
        yield sentence, {"name": name, **sides, "who": who(item), "amount": euros(item["effect"])}
    if len(departures) > 1:
        sentence = gettext_noop("%(title)s: gli scostamenti sono in tutto %(count)s, e insieme valgono %(amount)s.")
        yield sentence, {"count": len(departures), "amount": euros(effect)}


def disclosed_own_figures(figures: list[Row]) -> Iterator[Fault]:
    for item in figures:
        values = {"network": item["subject"], "months": span(item["months"]), "source": item["source"]}
        if item["kind"] == "price" and item["effect"] is None:
            sentence = gettext_noop(
                "%(title)s: la rete %(network)s usa per %(months)s un prezzo dichiarato (%(source)s), che non si può "
                "confrontare con i valori pubblicati."
            )
            yield sentence, values
        elif item["kind"] == "price" and Fraction(item["effect"]):
            sentence = gettext_noop(
                "%(title)s: la rete %(network)s usa per %(months)s un prezzo dichiarato (%(source)s) al posto dei "
                "valori pubblicati. Effetto sul vincolo: %(amount)s."
            )
            yield sentence, {**values, "amount": euros(item["effect"])}
        elif item["kind"] == "coefficient":
            sentence = gettext_noop(
                "%(title)s: la rete %(network)s ha un coefficiente di salvaguardia proprio (%(source)s). "
                "Effetto sul vincolo: %(amount)s."
            )
            yield sentence, {**values, "amount": euros(item["effect"])}


def disclosed_of_invoices(content: Row) -> Iterator[Fault]:
    for step in (content.get("bridge") or {}).get("steps", ()):
        if step["code"] in ("decisions", "explained", "unexplained", "uninvoiced", "waiting"):
            sentence = gettext_noop("%(title)s, raccordo con le fatture. %(label)s: %(amount)s.")
            label = "; ".join(item["text"] for item in step["items"][:3]) + "; …" * (len(step["items"]) > 3)
            yield sentence, {"label": step["label"] + f" ({label})" * bool(label), "amount": euros(step["amount"])}
    for item in content.get("completeness", ()):
        if item["state"] == "open":
            yield gettext_noop("%(title)s, completezza delle fatture. %(text)s"), {"text": item["text"]}


def name_of(item: Row) -> str:
    """Alone, three items of the gas bill would read as the cap and the avoided cost."""
    return f"componente gas {item['name']}" if item["name"] in ("ST", "VR", "CE") else str(item["name"])


def who(item: Row) -> str:
    return f"{item['author']}: «{item['reason']}»" if item["reason"] else str(item["author"])


def span(months: list[str]) -> str:
    numbers = [int(month[:4]) * 12 + int(month[5:]) for month in months]
    unbroken = len(months) > 2 and numbers[-1] - numbers[0] == len(months) - 1
    return f"{months[0]} – {months[-1]}" if unbroken else ", ".join(months)
