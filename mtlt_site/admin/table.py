"""The one `ModelAdmin`, which serves every model."""

import json
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.contrib import admin
from django.contrib.admin.templatetags.admin_list import result_headers
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext as _

from mtlt_site.admin import permissions
from mtlt_site.admin.filters import ChainFilter, RevisionFilter, chain_names, chosen_chain, operator_of
from mtlt_site.admin.forms import form_for
from registers import formats
from registers.access.rights import access_of
from registers.ledger.columns import MonthField
from registers.ledger.models import BOOKKEEPING, SHARED_CHAIN, Fact
from registers.pages.editing import edit_fact

MOST_LIST_COLUMNS = 7


class Cell(NamedTuple):
    label: str
    text: str
    figure: bool


class TableAdmin(admin.ModelAdmin):
    """Django's own add, change and delete views are not routed: they would `save()` and `delete()`."""

    actions = None
    list_filter = (ChainFilter, RevisionFilter)
    list_per_page = 50
    list_max_show_all = 0
    ordering = ("-pk",)
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    change_list_template = "admin/table.html"

    def __init__(self, model: Any, admin_site: admin.AdminSite) -> None:
        super().__init__(model, admin_site)
        self.is_fact = issubclass(model, Fact)
        self.columns = permissions.shown_columns(model)
        own = [column for column in self.columns if not (self.is_fact and column.name in BOOKKEEPING)]
        brief = [column for column in own if column.name != "id" and not _is_bulky(column)]
        self.listed = brief[:MOST_LIST_COLUMNS] or [model._meta.pk]
        self.list_display = [column.name for column in self.listed]
        self.searched = [column.name for column in brief if isinstance(column, models.CharField)]

    def get_search_fields(self, request: HttpRequest) -> list[str]:
        return self.searched

    def get_list_select_related(self, request: HttpRequest) -> list[str]:
        return [column.name for column in self.listed if _is_user(column)] + (["entry"] if self.is_fact else [])

    def get_urls(self) -> list[URLPattern]:
        name, guard = f"{self.opts.app_label}_{self.opts.model_name}", self.admin_site.admin_view
        return [
            path("", guard(self.changelist_view), name=f"{name}_changelist"),
            path("aggiungi/", guard(self.add_view), name=f"{name}_add"),
            path("<int:object_id>/correggi/", guard(self.correct_view), name=f"{name}_correct"),
            path("<slug:object_id>/", guard(self.row_view), name=f"{name}_change"),
        ]

    def url(self, view: str, *args: Any, **query: str) -> str:
        return reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_{view}", args=args, query=query)

    def chains(self, request: HttpRequest) -> list[str]:
        return permissions.readable_chains(self.model, access_of(request))

    def may_write(self, request: HttpRequest, chain: str) -> bool:
        return permissions.may_write(self.model, access_of(request), chain)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return bool(self.chains(request))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return any(self.may_write(request, chain) for chain in self.chains(request))

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_add_permission(request) if obj is None else self.may_write(request, _chain_of(obj))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """Django would filter by any column named in the query string, which spells out a secret letter by letter."""
        return lookup in (ChainFilter.parameter_name, RevisionFilter.parameter_name)

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        rows = super().get_queryset(request).filter(permissions.in_chains(self.model, self.chains(request)))
        return rows.defer(*(column.name for column in self.opts.concrete_fields if column not in self.columns))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if request.method == "POST":
            raise PermissionDenied
        response: Any = super().changelist_view(request)
        listing = getattr(response, "context_data", {}).get("cl")
        if listing is None:  # a page past the last one
            raise Http404
        chain = chosen_chain(request, self.model)
        response.context_data |= {
            "title": heading(self.opts.verbose_name_plural),
            "is_fact": self.is_fact,
            "filters": [(spec.title, list(spec.choices(listing))) for spec in listing.filter_specs],
            "headers": [
                (header, heading(column.verbose_name), _is_figure(column))
                for header, column in zip(result_headers(listing), self.listed, strict=True)
            ],
            "rows": [(row, self.url("change", row.pk), _cells(row, self.listed)) for row in listing.result_list],
            "page": listing.paginator.get_page(listing.page_num),
            "add_url": self.url("add", chain=chain) if self.may_write(request, chain) else "",
        }
        return response

    def row_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        if request.method == "POST":
            raise PermissionDenied
        row = self._row(request, object_id)
        page = {"title": heading(self.opts.verbose_name), "cells": _cells(row, self.columns)}
        page["back"] = self.url("changelist")
        if self.is_fact:
            latest = row.history()[0]
            page |= {"fact": row, "superseded": latest != row, "back": self.url("changelist", chain=_chain_of(row))}
            if self.has_change_permission(request, row) and not latest.withdrawn:
                page["correct_url"] = self.url("correct", row.pk)
        return render(request, "admin/row.html", page)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        return self._edit(request, chosen_chain(request, self.model), None, _("Aggiungi: %(kind)s"))

    def correct_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        row = self._row(request, str(object_id))
        return self._edit(request, _chain_of(row), row.pk, _("Correggi: %(kind)s"))

    def _row(self, request: HttpRequest, object_id: str) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (row := self.get_object(request, object_id)) is None:
            raise Http404
        return row

    def _edit(self, request: HttpRequest, chain: str, pk: int | None, title: str) -> HttpResponse:
        if not self.may_write(request, chain):
            raise PermissionDenied
        title, back = title % {"kind": self.opts.verbose_name}, self.url("changelist", chain=chain)
        lead = {"lead": chain_names([chain])[chain]}
        return edit_fact(request, form_for(self.model), operator_of(chain), pk, title=title, back=back, context=lead)


def heading(name: object) -> str:
    """With a capital, unless it starts with a symbol such as γ."""
    text = str(name)
    return text[0].upper() + text[1:] if text[:1].isascii() else text


def _chain_of(fact: Fact) -> str:
    return fact.operator_id or SHARED_CHAIN


def _is_bulky(column: Any) -> bool:
    return isinstance(column, models.TextField | models.JSONField) or column.max_length == 64


def _is_user(column: Any) -> bool:
    return column.is_relation and column.related_model._meta.label_lower == "auth.user"


def _is_figure(column: Any) -> bool:
    return isinstance(column, models.DecimalField)


def _cells(row: Any, columns: list[Any]) -> list[Cell]:
    return [Cell(heading(column.verbose_name), _text(row, column), _is_figure(column)) for column in columns]


def _text(row: Any, column: Any) -> str:
    value = getattr(row, column.name if _is_user(column) else column.attname)
    if value is None or value == "":
        return formats.NOTHING
    if isinstance(column, models.JSONField):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, bool):
        return _("sì") if value else _("no")
    if isinstance(value, Decimal):
        return formats.number(value, max(0, -int(value.as_tuple().exponent)))
    if isinstance(value, datetime):
        return formats.moment(value)
    if isinstance(value, date):
        return formats.month_name(value) if isinstance(column, MonthField) else formats.day(value)
    return str(dict(column.flatchoices).get(value, value))
