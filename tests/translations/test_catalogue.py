"""The English catalogue against the sources. When one of these fails, see locale/update.py."""

import re
import shutil
import subprocess
import sys

import polib
import pytest
from django.utils import translation

from registers.subjects import APPS
from tests.support.programs import ROOT, need

CATALOGUE = "locale/en/LC_MESSAGES/django.po"
PLACEHOLDER_OR_TAG = re.compile(r"%\(\w+\)[a-z]|%[s%]|\{\w+\}|</?\w+>")


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(ROOT / CATALOGUE)


def pairs(entries):
    """Each Italian sentence with its English one, the two forms of a plural apart."""
    for entry in entries:
        if entry.msgid_plural:
            yield entry.msgid, entry.msgstr_plural[0]
            yield entry.msgid_plural, entry.msgstr_plural[1]
        else:
            yield entry.msgid, entry.msgstr


def test_the_catalogue_holds_exactly_the_sentences_of_the_sources(catalogue, tmp_path):
    need("xgettext")
    for folder in ("locale", "mtlt_site", "templates", *APPS):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    subprocess.run([sys.executable, tmp_path / "locale" / "update.py"], check=True)
    assert set(pairs(polib.pofile(tmp_path / CATALOGUE))) == set(pairs(catalogue))


def test_every_sentence_is_translated(catalogue):
    assert [entry.msgid for entry in catalogue if not entry.translated()] == []


def test_translations_keep_placeholders_and_markup(catalogue):
    def marks(text):
        return sorted(PLACEHOLDER_OR_TAG.findall(text))

    assert [italian for italian, english in pairs(catalogue) if marks(italian) != marks(english)] == []


def test_no_translation_adds_a_character_that_could_end_an_html_attribute(catalogue):
    """Templates print translations unescaped."""
    assert [english for italian, english in pairs(catalogue) if set(english) & set("\"'<>&") - set(italian)] == []


def test_the_compiled_catalogue_matches_its_source(catalogue):
    compiled = polib.mofile(str((ROOT / CATALOGUE).with_suffix(".mo")))
    assert set(pairs(compiled)) == set(pairs(catalogue))


def test_no_italian_sentence_is_mistaken_for_an_english_one_of_a_library(catalogue):
    """allauth, for one, would turn the Italian plural «Note» into «Nota»."""
    with translation.override("it"):
        assert [entry.msgid for entry in catalogue if translation.gettext(entry.msgid) != entry.msgid] == []
