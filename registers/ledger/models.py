"""The ledger's entries, and the base of every fact that they cover."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, TypeVar

from django.apps import apps
from django.db import models
from django.db.models import Exists, Func, Max, OuterRef, Subquery
from django.db.models.base import ModelState
from django.utils.translation import gettext_lazy as _

from registers.ledger import canonical
from registers.ledger.append_only import AppendOnly
from registers.refusals import Problem

if TYPE_CHECKING:
    from registers.files.store import Upload

SHARED_CHAIN = "shared"
BOOKKEEPING = ("id", "entry", "operator", "withdrawn", "fingerprint")  # the fields that every fact has


class Immutable(models.Model):
    """A table that the database lets grow and never change. A subclass's `Meta` must extend this one."""

    class Meta:
        abstract = True
        constraints = [AppendOnly(name="%(app_label)s_%(class)s_append_only")]


class Operator(Immutable):
    """The owner of a register and of its chain. Its name and size are dated facts: see `OperatorProfile`."""

    vat = models.CharField(_("partita IVA"), primary_key=True, max_length=11)

    class Meta(Immutable.Meta):
        verbose_name = _("esercente")
        verbose_name_plural = _("esercenti")

    def __str__(self) -> str:
        return self.vat


class Entry(Immutable):
    """One write: who, when, why, and the hash of the rows that it added."""

    chain = models.CharField(_("catena"), max_length=11)
    number = models.PositiveBigIntegerField(_("numero"))
    format = models.PositiveSmallIntegerField(_("formato"), default=canonical.FORMAT)
    recorded_at = models.DateTimeField(_("data e ora"))
    author = models.CharField(_("autore"), max_length=254)
    action = models.CharField(_("operazione"), max_length=40)
    reason = models.TextField(_("motivo"), blank=True)
    content = models.JSONField(_("contenuto"))  # {table: {"rows": count, "sha256": digest}}
    previous_hash = models.CharField(_("impronta precedente"), max_length=64)
    hash = models.CharField(_("impronta"), max_length=64)

    HASHED = (
        "id",
        "chain",
        "number",
        "format",
        "recorded_at",
        "author",
        "action",
        "reason",
        "content",
        "previous_hash",
    )

    class Meta(Immutable.Meta):
        verbose_name = _("registrazione")
        verbose_name_plural = _("registrazioni")
        constraints = [
            *Immutable.Meta.constraints,
            models.UniqueConstraint(fields=["chain", "number"], name="one_entry_per_place_in_a_chain"),
        ]

    def __str__(self) -> str:
        return f"{self.chain} #{self.number}"

    def hashed_record(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.HASHED}

    @property
    def receipt(self) -> str:
        """Whoever keeps this can later prove that the chain up to here has not been rewritten."""
        return f"{self.chain}:{self.number}:{self.hash}"

    @property
    def just_before(self) -> datetime:
        """The last moment at which the register did not have this entry."""
        return self.recorded_at - timedelta(microseconds=1)

    @property
    def operator_id(self) -> str | None:
        return None if self.chain == SHARED_CHAIN else self.chain


@dataclass(frozen=True)
class Reach:
    """The results that a fact can move. `None` means no limit."""

    first_month: date | None = None
    last_month: date | None = None
    network: str | None = None

    @classmethod
    def of_year(cls, year: int, network: str | None = None) -> Self:
        return cls(date(year, 1, 1), date(year, 12, 1), network)


AsOf = datetime | Entry | None  # a moment, an entry of the chain being read, or now
F = TypeVar("F", bound="Fact")


class FactQuerySet(models.QuerySet[F]):
    def of(self, operator: str | None, as_of: AsOf = None) -> Self:
        """Every revision in one chain: an operator's, by VAT number, or the shared one for `None`."""
        rows = self.filter(operator=operator)
        if as_of is None:
            return rows
        if isinstance(as_of, Entry):
            return rows.filter(entry_id__lte=as_of.pk)
        earlier = Entry.objects.filter(chain=operator or SHARED_CHAIN, recorded_at__lte=as_of)
        return rows.filter(entry_id__lte=Subquery(earlier.order_by("-number").values("id")[:1]))

    def latest_revisions(self, operator: str | None, as_of: AsOf = None) -> Self:
        """The last revision under each key, withdrawals included.

        `IS TRUE` keeps PostgreSQL from planning a join. Just after a large import its statistics say that the new rows
        do not exist, and the join that it then picks takes minutes. This way a table indexed by its key is probed once
        a row, and any other is grouped once.
        """
        model, revisions = self.model, self.model.objects.of(operator, as_of).order_by()
        indexes = (*model._meta.indexes, *model._meta.constraints)
        if not model.KEY or any(model.KEY[0] in getattr(index, "fields", ()) for index in indexes):
            same_key = {name: OuterRef(name) for name in model.KEY}
            is_latest: Any = ~Exists(revisions.filter(id__gt=OuterRef("id"), **same_key))
        else:
            is_latest = models.Q(id__in=revisions.values(*model.KEY).annotate(last=Max("id")).values("last"))
        unplanned = Func(is_latest, template="(%(expressions)s) IS TRUE", output_field=models.BooleanField())
        return self.of(operator, as_of).filter(unplanned)

    def current(self, operator: str | None, as_of: AsOf = None) -> Self:
        """What the register says now, or said at `as_of`."""
        return self.latest_revisions(operator, as_of).filter(withdrawn=False)

    def with_keys_like(self, facts: Sequence["Fact"]) -> Self:
        """A cheap superset of the rows that have these facts' keys."""
        return self.with_keys_among({name: {getattr(fact, name) for fact in facts} for name in self.model.KEY})

    def with_keys_among(self, parts: Mapping[str, set[Any]]) -> Self:
        values = {f"{name}__in": wanted for name, wanted in parts.items()}
        return self.filter(
            **{test: wanted for test, wanted in values.items() if None not in wanted and len(wanted) <= 2000}
        )


Status = Literal["new", "unchanged", "changed"]
ENTRY_KEY: dict[str, Any] = {"editable": False, "related_name": "+", "verbose_name": _("registrazione")}
OPERATOR_KEY: dict[str, Any] = {**ENTRY_KEY, "db_index": False, "verbose_name": _("esercente")}


class Fact(Immutable):
    """One revision of something that the register knows. Write it with `registers.recording.record`, never `save`.

    Rows that share `operator` and `KEY` are revisions of one fact, and the highest `id` is in force.
    """

    KEY: ClassVar[tuple[str, ...]] = ()
    CHAIN: ClassVar[Literal["operator", "shared", "either"]] = "operator"
    NEEDS_REASON: ClassVar[bool] = True
    # Whether `cross_check` and the plausibility checks judge each `network` by itself, and `compare` is the usual one.
    # If so, a long table is taken a few networks at a time: see `Proposal`.
    IN_PIECES: ClassVar[bool] = False
    # Columns with customers' personal data: left out of the hashed bytes, the log and the bundle.
    PRIVATE: ClassVar[tuple[str, ...]] = ()
    # Columns that hold the SHA-256 of a stored document.
    DOCUMENTS: ClassVar[tuple[str, ...]] = ()

    entry = models.ForeignKey(Entry, models.PROTECT, **ENTRY_KEY)
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, **OPERATOR_KEY)
    withdrawn = models.BooleanField(_("annullato"), default=False, editable=False)
    # Proves nothing, since whoever alters a row can alter this too. It lets `verify` name the row within its entry.
    fingerprint = models.CharField(_("impronta della riga"), max_length=16, editable=False, blank=True)

    objects = FactQuerySet.as_manager()

    # Not stored. What the caller of `record` knows about a row that it proposes:
    place: str = ""  # where the user wrote it, for messages
    upload: "Upload | None" = None  # the file that it came from, kept as evidence if the row is stored
    seen: int | None = None  # the revision that the user was editing (0: none), so as not to overwrite a newer one
    excused: bool = False  # set by `compare`, where this one change needs no reason

    class Meta(Immutable.Meta):
        abstract = True

    def __str__(self) -> str:
        parts = (
            f"{part:%Y-%m}" if isinstance(part, date) else str(part) for part in self.key if part not in (None, "")
        )
        return " · ".join(parts) or str(self._meta.verbose_name)

    def save(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError("Facts are written by registers.recording.record")

    @classmethod
    def field(cls, name: str) -> "models.Field[Any, Any]":
        return _fields(cls)[name]

    @classmethod
    def table(cls) -> str:
        """The name under which the ledger knows this kind of fact."""
        return cls._meta.label_lower

    @classmethod
    def columns(cls) -> tuple[str, ...]:
        """The fact's own columns, key included."""
        return tuple(_fields(cls))

    @classmethod
    def hashed_columns(cls) -> tuple[str, ...]:
        return ("id", "entry_id", "operator_id", "withdrawn", *(n for n in cls.columns() if n not in cls.PRIVATE))

    @property
    def key(self) -> tuple[Any, ...]:
        return _key_getter(self.KEY)(self)

    @classmethod
    def proposed(cls, operator: str | None, values: dict[str, Any]) -> Self:
        """The same as `cls(operator_id=operator, **values)`, and several times quicker: for the rows of a file."""
        blank = _blank(cls)
        if blank is None or not values.keys() <= blank.keys():
            return cls(operator_id=operator, **values)
        fact = cls.__new__(cls)
        vars(fact).update(blank, **values, operator_id=operator, _state=ModelState())
        return fact

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _fields(type(self))}

    def revised(self, **changes: Any) -> Self:
        """The next revision of this stored row, not yet recorded."""
        revision = type(self)(operator_id=self.operator_id, **{**self.values(), **changes})
        revision.seen = self.pk
        return revision

    def withdrawal(self) -> Self:
        return self.revised(withdrawn=True)

    def history(self) -> "FactQuerySet[Self]":
        same_key = dict(zip(self.KEY, self.key, strict=True))
        return type(self).objects.of(self.operator_id).filter(**same_key).select_related("entry").order_by("-id")

    def problem(self, message: str, field: str = "", code: str = "invalid") -> Problem:
        return Problem(message, self.place or str(self), field, code)

    def reach(self) -> Reach | None:
        """Which results to recompute when this fact arrives; `None` if the method does not read it."""
        return None

    @classmethod
    def all_clean(cls, columns: Mapping[str, list[Any]]) -> bool:
        """For a long table: true if `clean` would accept each of these rows, and change none."""
        return False

    @classmethod
    def compare(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[tuple[Self, Status, Self | None]]:
        """Each proposed row, in the order to store it, with what it would do and the revision that it follows."""
        latest = {row.key: row for row in cls.objects.latest_revisions(operator).with_keys_like(facts).iterator()}
        for fact in facts:
            before = latest.get(fact.key)
            if before is None or before.withdrawn:
                yield fact, "unchanged" if fact.withdrawn else "new", before
            else:
                yield fact, "changed" if fact.withdrawn or fact.values() != before.values() else "unchanged", before

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterable[Problem]:
        """Checks the rows against the rest of the register. The whole write is already visible, not yet committed."""
        return ()


@cache
def _fields(model: type[Fact]) -> dict[str, "models.Field[Any, Any]"]:
    return {field.attname: field for field in model._meta.concrete_fields if field.name not in BOOKKEEPING}


@cache
def _blank(model: type[Fact]) -> dict[str, Any] | None:
    """A new row's attributes; `None` if some default is worked out for each."""
    fields = model._meta.concrete_fields
    return None if any(callable(field.default) and field.has_default() for field in fields) else vars(model())


@cache
def _key_getter(names: tuple[str, ...]) -> Callable[[Fact], tuple[Any, ...]]:
    return attrgetter(*names) if len(names) > 1 else lambda fact: tuple(getattr(fact, name) for name in names)


@cache
def fact_models() -> dict[str, type[Fact]]:
    return {model.table(): model for model in apps.get_models() if issubclass(model, Fact)}
