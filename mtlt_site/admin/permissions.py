"""Who sees which rows and columns of a table, and who may write to it. `is_staff` and `is_superuser` mean nothing."""

from typing import Any

from django.apps import apps
from django.db import models

from registers.access.rights import Access, Right
from registers.ledger.models import SHARED_CHAIN, Entry, Fact, Operator
from registers.subjects import APPS

Model = type[models.Model]

_BORROWED = ("auth.user", "mfa.authenticator")
# Received returns are for the regulator's own pages: an administrator may not read an operator's figures.
_LEFT_OUT = ("registers.cacheentry", "reporting.receivedreturn", "reporting.assessment", "reporting.expectedfiler")

# Facts that only an operation of their own may write: read-only here, like those that name a stored file.
_OWN_OPERATION = {
    *("registers.confirmation", "registers.linedecision", "registers.noticematch"),
    *("reporting.refundplan", "tariffs.downloadpolicy"),
    *("registers.grant", "registers.loginpolicy", "registers.finding", "registers.findingreply"),
    *("registers.invoice", "registers.rejection", "tariffs.grantedcoefficient", "tariffs.safeguardchoice"),
}
# Any other fact of an operator, a new kind included, is its manager's to write.
_CLERKS = {
    *("registers.operatorprofile", "registers.network", "registers.category", "registers.production"),
    *("registers.volume", "tariffs.declaredgamma", "tariffs.declaredprice", "reporting.deduction"),
    *("tariffs.term", "tariffs.contractprofile", "tariffs.chargedprice", "tariffs.indexvalue", "tariffs.driver"),
    *("registers.numberrange", "registers.controltotal", "registers.alias"),
    *("registers.pointrule", "registers.linerule", "registers.unitrule", "registers.monthlyprofile"),
    *("registers.invoicedecision", "registers.explanation", "registers.columnmapping"),
    *("tariffs.operatorreadings", "tariffs.driversource", "registers.consumption"),
}
_MANAGERS_EYES = ("registers.invitation",)

_SECRET_NAMES = ("password", "data", "answer", "salt")
_UNUSED_NAMES = ("is_staff", "is_superuser", "first_name", "last_name", "username", "fingerprint")


def tables() -> list[Model]:
    own = (model for model in apps.get_models() if model._meta.app_label in APPS)
    return [*(model for model in own if model._meta.label_lower not in _LEFT_OUT), *map(apps.get_model, _BORROWED)]


def shown_columns(model: Model) -> list[Any]:
    """Outside the ledger, a text column that nobody types is taken for a secret's hash."""

    def hidden(column: Any) -> bool:
        generated = isinstance(column, models.CharField) and not column.editable and not issubclass(model, Fact)
        return generated or isinstance(column, models.BinaryField) or column.name in (*_SECRET_NAMES, *_UNUSED_NAMES)

    return [column for column in model._meta.concrete_fields if not hidden(column)]


def owner_lookup(model: Model) -> str | None:
    """The way from a row to its operator's VAT number, if it has one."""
    if model in (Operator, Entry):
        return "vat" if model is Operator else "chain"
    columns = {column.name: column for column in model._meta.concrete_fields}
    if "operator" in columns:
        return "operator"
    for name, column in columns.items():
        related: Any = column.related_model
        if related and related is not model and not column.null and (onward := owner_lookup(related)):
            return f"{name}__{onward}"
    return None


def readable_chains(model: Model, access: Access) -> list[str]:
    """VAT numbers, and `SHARED_CHAIN` for the rows that belong to the installation."""
    lookup, kind = owner_lookup(model), getattr(model, "CHAIN", None)
    right = Right.MANAGE if model._meta.label_lower in _MANAGERS_EYES else Right.READ
    operators = [vat for vat in access.operators if access.may(right, vat)] if lookup and kind != "shared" else []
    if kind == "shared" or model is Entry:
        shared = access.may(Right.READ_SHARED)
    else:
        column: Any = model._meta.get_field("operator") if lookup == "operator" else None
        ownerless = lookup is None or (kind != "operator" and column is not None and (column.null or column.blank))
        shared = ownerless and access.may(Right.ADMINISTER)
    return [*operators, *([SHARED_CHAIN] if shared else [])]


def in_chains(model: Model, chains: list[str]) -> models.Q:
    lookup = owner_lookup(model)
    if lookup is None:
        return models.Q() if SHARED_CHAIN in chains else models.Q(pk__in=[])
    rows = models.Q(**{f"{lookup}__in": chains})
    if SHARED_CHAIN in chains:
        rows |= models.Q(**{f"{lookup}__isnull": True}) | models.Q(**{lookup: ""})
    return rows


def may_write(model: Model, access: Access, chain: str) -> bool:
    label = model._meta.label_lower
    if not issubclass(model, Fact) or label in _OWN_OPERATION or chain not in readable_chains(model, access):
        return False
    if any(model.field(name).editable for name in model.DOCUMENTS):  # a typed hash would open somebody else's file
        return False
    if chain == SHARED_CHAIN:
        return access.may(Right.ADMINISTER)
    return access.may(Right.ENTER if label in _CLERKS else Right.MANAGE, chain)
