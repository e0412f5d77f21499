"""Rows that are read column by column come out as they do one by one, whatever else is in the file."""

import random

import pytest

from registers.imports import rows, runs
from tariffs.imports.gathering import gather
from tests.support.imports import text_file
from tests.support.register import VAT, network, put

VOLUMES = ("rete", "categoria", "mese", "calore_kwh", "ricavi_eur")
ODD_CELLS = ["", "-", "x", "0", "-0,00", "-12,5", "1.234", "1.234,5", "12,345", "3,5 €", "#N/D", "Totale", "r1", "R9"]
ODD_CELLS += ["15/03/2026", '"a\nb"', '"1,5"', "1;2", " 7 "]
ODD_ROWS = ["", "Totale;;;1;1", "-----;-----", "Pagina 2", ";;;5;5", "R1", '"aperte', "(3 righe)"]


def random_file(draw):
    header = [*VOLUMES, *draw.choice([(), (), ("cliente",), ("note",), ("anno",), ("",)])]
    more = {"cliente": ["A", "B"], "note": ["", "ok"], "anno": ["2026"], "": [""]}
    lines = []
    for _row in range(draw.randint(4, 16)):
        heat = draw.randint(1, 4)
        cells = [draw.choice(["R1", "R2"]), draw.choice(["DOM", "TER"]), f"2026-{draw.randint(1, 4):02}"]
        cells += [f"{heat}000,5", f"{heat}20,10", *(draw.choice(more[name]) for name in header[5:])]
        if draw.random() < 0.08:
            cells[draw.randrange(len(cells))] = draw.choice(ODD_CELLS)
        lines += [";".join(cells)] * draw.choice([1] * 9 + [2])
        lines += [draw.choice(ODD_ROWS)] * (draw.random() < 0.04)
    return "\n".join([";".join(header), *lines]) + draw.choice(["", "\n"])


def read(text):
    batch = gather([text_file(text)], VAT)
    facts = [(fact.place, fact.place.headers, str(fact.values())) for fact in batch.facts]
    return facts, list(map(str, batch.problems)), sorted(map(str, batch.notices)), sorted(batch.words)


def test_the_same_rows_problems_and_notices(operator, monkeypatch):
    put(network("R2"))
    draw, taken, read_run = random.Random(3), [], runs.read_run
    monkeypatch.setattr(rows.runs, "read_run", lambda *given: taken.append(read_run(*given)) or taken[-1])
    monkeypatch.setattr(runs, "RUN", 3)
    for text in (random_file(draw) for _file in range(50)):
        monkeypatch.setattr(runs, "SHORTEST", 4)
        one_by_one = read(text)
        monkeypatch.setattr(runs, "SHORTEST", 1)
        assert read(text) == one_by_one, text
    assert sum(map(bool, taken)) > 80
    assert None in taken


@pytest.mark.parametrize("before", [0, 48, 49, 50, 120])
def test_a_cell_of_two_lines_keeps_the_line_numbers_wherever_it_is(operator, before):
    filler = "".join(f"K{row};R1;DOM;2026-01;1000;100\n" for row in range(before))
    text = f'cliente;{";".join(VOLUMES)}\n{filler}"due\nrighe";R1;DOM;2026-01;1000;100\nK;R1;DOM;2026-01;x;100\n'
    [problem] = read(text)[1]
    assert f"riga {before + 4}," in problem
