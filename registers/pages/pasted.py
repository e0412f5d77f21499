"""A pasted `1.234` is a thousand and more, or one and a bit: where only one of the two is plausible, it is taken."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product

from registers.doubts.ranges import only_plausible
from registers.pages.fields import two_readings

Texts = dict[str, list[str]]  # by slot, a text for each figure
CENTS = 2


def settle(pasted: Texts, places: Sequence[int], is_plausible: Callable[[Texts], bool]) -> Texts:
    """The slots that were ambiguous, written plainly; none if no single reading stands out.

    A figure is read the same way in all the slots. One that is shown in cents never has three decimals.
    """
    ambiguous = {key: texts for key, texts in pasted.items() if any(map(two_readings, texts))}
    columns = sorted({index for texts in ambiguous.values() for index, text in enumerate(texts) if two_readings(text)})
    choices = product(*([0] if places[index] == CENTS else [0, 1] for index in columns)) if columns else ()
    readings = [_read(ambiguous, dict(zip(columns, choice, strict=True))) for choice in choices]
    return (readings[0] if len(readings) == 1 else only_plausible(readings, is_plausible)) or {}


def _read(ambiguous: Texts, choice: Mapping[int, int]) -> Texts:
    return {
        key: [both[choice[index]] if (both := two_readings(text)) else text for index, text in enumerate(texts)]
        for key, texts in ambiguous.items()
    }
