"""Starts the process that reads a workbook.

A few kilobytes can describe gigabytes of cells, and only a process can be held to a limit of memory and of time.
"""

import os
import pickle
import subprocess
import sys

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.formats import number
from registers.imports.cells import MAX_CELLS, MAX_COLUMNS, MAX_EXPANDED_BYTES, MAX_ROWS, MAX_SHEETS
from registers.imports.workbooks.grid import Grid
from registers.refusals import Problem, Refused

MAX_SECONDS = 300


def read_grids(upload: Upload, format_: str) -> list[Grid]:
    command = [sys.executable, "-P", "-m", "registers.imports.workbooks", format_]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with upload.open() as stream:
        content = stream.read()
    try:
        done = subprocess.run(command, input=content, capture_output=True, env=environment, timeout=MAX_SECONDS)
        answer = "too large" if done.returncode else pickle.loads(done.stdout)
    except subprocess.TimeoutExpired:
        answer = "too large"
    if isinstance(answer, str):
        raise Refused([Problem(refusal_of(answer), upload.name)])
    return answer


def refusal_of(cause: str) -> str:
    if cause == "encrypted":
        return _("Il file è protetto da una password: salvane una copia senza.")
    if cause == "damaged":
        return _("Il file è danneggiato o incompleto: aprilo e salvalo di nuovo.")
    if cause == "no table":
        return _("È una pagina web senza tabelle: se Excel la apre, con «Salva con nome» scegli XLSX.")
    message = _(
        "Una volta aperto il file è troppo grande: i limiti sono %(rows)s righe, %(columns)s colonne, "
        "%(cells)s celle, %(sheets)s fogli e %(megabytes)s MB. "
        "Elimina le celle lontane dalla tabella, oppure salvala come CSV."
    )
    limits = {"rows": MAX_ROWS, "columns": MAX_COLUMNS, "cells": MAX_CELLS, "sheets": MAX_SHEETS}
    return message % {"megabytes": MAX_EXPANDED_BYTES // 2**20, **{name: number(most) for name, most in limits.items()}}
