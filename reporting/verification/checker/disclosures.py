"""What a return or a year's report discloses, as sentences with their euros."""

from collections.abc import Iterator
from fractions import Fraction

from reporting.verification.checker.basics import Fault, Row, gettext_noop
from reporting.verification.checker.findings import euros


def disclosed(content: Row) -> Iterator[Fault]:
    """Each sentence still lacks its `%(title)s`. Format 1 discloses nothing."""
    for item in content.get("departures", ()):
        sentence = gettext_noop(
            "%(title)s: %(name)s vale %(used)s invece di %(shipped)s, fornito con il programma (%(who)s). "
            "Effetto sul vincolo: %(amount)s."
        )
        name = " ".join(filter(None, (item["name"], item["place"], span(item["months"]))))
        sides = {side: f"{item[side]} {item['unit']}".strip() if item[side] else "–" for side in ("used", "shipped")}
        yield sentence, {"name": name, **sides, "who": who(item), "amount": euros(item["effect"])}
    for item in content.get("own_figures", ()):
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
    if unshipped := content.get("unshipped_values"):
        sentence = gettext_noop(
            "%(title)s: il vincolo usa valori che il programma non fornisce, da riscontrare sulla fonte: %(names)s."
        )
        yield sentence, {"names": ", ".join(dict.fromkeys(item["name"] for item in unshipped))}
    for item in content.get("exclusions", ()):
        sentence = gettext_noop(
            "%(title)s: la rete %(network)s è esclusa (art. 2.3) per %(months)s (%(who)s). "
            "Ricavi fuori da R: %(amount)s."
        )
        values = {"network": item["network"], "months": span(item["months"]), "who": who(item)}
        yield sentence, {**values, "amount": euros(item["R"])}
    yield from disclosed_of_invoices(content)


def disclosed_of_invoices(content: Row) -> Iterator[Fault]:
    for step in (content.get("bridge") or {}).get("steps", ()):
        if step["code"] in ("decisions", "explained", "unexplained", "uninvoiced", "waiting"):
            sentence = gettext_noop("%(title)s, raccordo con le fatture. %(label)s: %(amount)s.")
            label = "; ".join(item["text"] for item in step["items"][:3]) + "; …" * (len(step["items"]) > 3)
            yield sentence, {"label": step["label"] + f" ({label})" * bool(label), "amount": euros(step["amount"])}
    for item in content.get("completeness", ()):
        if item["state"] == "open":
            yield gettext_noop("%(title)s, completezza delle fatture. %(text)s"), {"text": item["text"]}


def who(item: Row) -> str:
    return f"{item['author']}: «{item['reason']}»" if item["reason"] else str(item["author"])


def span(months: list[str]) -> str:
    numbers = [int(month[:4]) * 12 + int(month[5:]) for month in months]
    unbroken = len(months) > 2 and numbers[-1] - numbers[0] == len(months) - 1
    return f"{months[0]} – {months[-1]}" if unbroken else ", ".join(months)
