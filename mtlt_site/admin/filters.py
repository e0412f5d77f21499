from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest
from django.utils.translation import gettext_lazy as _

from mtlt_site.admin.permissions import in_chains, readable_chains
from registers.access.rights import access_of
from registers.ledger.models import SHARED_CHAIN, Fact
from registers.masterdata.queries import operator_names


def chosen_chain(request: HttpRequest, model: Any) -> str:
    """The one in `?chain=`, else the operator that the menu shows, else the first that the user can read."""
    chains = readable_chains(model, access_of(request))
    usual = request.session.get("place", {}).get("vat")
    chain = request.GET.get("chain", usual if usual in chains else next(iter(chains), None))
    if chain not in chains:
        raise Http404
    return str(chain)


def operator_of(chain: str) -> str | None:
    return None if chain == SHARED_CHAIN else chain


def chain_names(chains: list[str]) -> dict[str, Any]:
    names = {**operator_names(chains), SHARED_CHAIN: _("Installazione")}
    return {chain: names.get(chain, chain) for chain in chains}


class ChainFilter(admin.SimpleListFilter):
    """A list shows one operator at a time."""

    title = _("Registro")
    parameter_name = "chain"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        self.chain = chosen_chain(request, model_admin.model)
        return list(chain_names(readable_chains(model_admin.model, access_of(request))).items())

    def value(self) -> str:
        return self.chain

    def choices(self, changelist: Any) -> Iterator[Any]:
        _all, *chains = super().choices(changelist)
        return iter(chains)

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(in_chains(queryset.model, [self.chain]))


class RevisionFilter(admin.SimpleListFilter):
    title = _("Revisioni")
    parameter_name = "revisions"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("all", _("Tutte"))] if issubclass(model_admin.model, Fact) else []

    def choices(self, changelist: Any) -> Iterator[Any]:
        in_force, everything = super().choices(changelist)
        return iter([{**in_force, "display": _("In vigore")}, everything])

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return (
            queryset if self.value() == "all" else queryset.current(operator_of(chosen_chain(request, queryset.model)))
        )
