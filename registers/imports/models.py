"""What the user has said of their files, so that later ones are read by themselves on every way in."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.imports.cells import label_key
from registers.ledger.models import Fact
from registers.masterdata.models import Category, Network, versions_by_code
from registers.refusals import Problem

if TYPE_CHECKING:
    from registers.imports.tables import Table

INVOICE_LINES = "righe_fatture"
NOT_READ = "nessuna"
CODED: dict[str, type[Network] | type[Category]] = {"rete": Network, "categoria": Category}


class ColumnMapping(Fact):
    """Which table a sheet with these headings holds, and where each of its columns is."""

    KEY = ("name",)
    CHAIN = "either"
    NEEDS_REASON = False
    catalogue: ClassVar[Callable[[], Mapping[str, "Table"]]] = dict  # set by the app that lists the tables

    name = models.CharField(_("nome del tracciato"), max_length=80)
    table_name = models.CharField(
        _("tabella"),
        max_length=40,
        blank=True,
        help_text=_("Vuoto: le righe delle fatture. «nessuna»: il foglio non va letto."),
    )
    headings = models.JSONField(_("intestazioni"), blank=True)  # {our column's name: the file's heading}
    other_headings = models.JSONField(
        _("altre intestazioni"),
        null=True,
        blank=True,
        help_text=_("Le colonne che non cambiano il significato delle righe."),
    )
    decimal_mark = models.CharField(
        _("separatore dei decimali"),
        max_length=1,
        blank=True,
        choices=[(",", _("virgola")), (".", _("punto"))],
        help_text=_("Serve solo se il file lo lascia in dubbio."),
    )

    class Meta(Fact.Meta):
        verbose_name = _("tracciato del gestionale")
        verbose_name_plural = _("tracciati del gestionale")

    @property
    def holds(self) -> str:
        return self.table_name or INVOICE_LINES

    def clean(self) -> None:
        from registers.imports.mappings import check_mapping  # keeps the readers out of every command's start

        others = self.other_headings or []
        if not (isinstance(others, list) and all(isinstance(text, str) for text in others)):
            raise ValidationError({"other_headings": gettext("Indica un elenco di intestazioni.")})
        tables = ColumnMapping.catalogue()
        if self.holds in tables:
            check_mapping(tables[self.holds], self.headings)
        elif self.holds != NOT_READ or self.headings != {} or not others:
            raise ValidationError({"table_name": gettext("Le tabelle sono: %(names)s.") % {"names": ", ".join(tables)}})


class Alias(Fact):
    """What a word of the user's files stands for: a network, a category, a sign, a status."""

    KEY = ("column", "written")
    NEEDS_REASON = False

    column = models.CharField(
        _("colonna"), max_length=80, help_text=_("«rete», «categoria», o l’intestazione di un segno, stato o tipo.")
    )
    written = models.CharField(_("come è scritto nel file"), max_length=200)
    meaning = models.CharField(_("che cosa significa"), max_length=40)

    class Meta(Fact.Meta):
        verbose_name = _("corrispondenza")
        verbose_name_plural = _("corrispondenze")

    def clean(self) -> None:
        self.column, self.written = label_key(self.column)[:80], alias_key(self.written)
        if not (self.column and self.written):
            raise ValidationError(gettext("Indica la colonna e il testo del file."))

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        codes = {column: versions_by_code(model, operator) for column, model in CODED.items()}
        for fact in facts:
            if not fact.withdrawn and fact.column in codes and fact.meaning not in codes[fact.column]:
                yield fact.problem(gettext("«%(code)s» non è nel registro.") % {"code": fact.meaning}, "meaning")


def alias_key(text: str) -> str:
    return " ".join(text.lower().split())[:200]
