"""Reads workbooks, and has LibreOffice work them out again."""

import io
import subprocess

import openpyxl

from tests.support.programs import need


def read_workbook(content, *, formulas=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=not formulas)


def captioned_rows(sheet):
    """Each row's cells by header, in a sheet that has a title and a caption."""
    header, *rows = sheet.iter_rows(min_row=3)
    return [{name.value: cell for name, cell in zip(header, row, strict=True)} for row in rows]


def recalculated(books, folder):
    """`books` are opened with their formulas: saving one drops every stored value."""
    paths = [folder / f"{place}.xlsx" for place in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
        assert read_workbook(path.read_bytes()).worksheets[0]["C4"].value is None
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run([need("soffice", "libreoffice"), profile, *convert], check=True, capture_output=True, timeout=300)
    return [read_workbook((folder / "out" / path.name).read_bytes()) for path in paths]
