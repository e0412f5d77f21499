"""The admin site. It has no login of its own: like every page, it sends a visitor to allauth's."""

from collections import defaultdict
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import render
from django.urls import include, path
from django.utils.translation import gettext as _

from mtlt_site.admin.permissions import tables
from mtlt_site.admin.table import TableAdmin, heading
from registers.access.guards import guarded
from registers.access.rights import Right


class RegisterAdminSite(admin.AdminSite):
    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        return guarded(Right.READ_SHARED, post=Right.READ_SHARED)(view)

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        return {}

    def get_urls(self) -> list[Any]:
        routes: list[Any] = [path("", guarded(Right.READ_SHARED)(self.index), name="index")]
        for model, table in self._registry.items():
            routes.append(path(f"{model._meta.app_label}/{model._meta.model_name}/", include(table.urls)))
        return routes

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        groups: dict[str, list[tuple[str, str]]] = defaultdict(list)
        titles = [_("Dati che puoi scrivere"), _("Dati in sola lettura"), _("Storico, risultati e accessi")]
        table: Any
        for table in self._registry.values():
            if table.has_view_permission(request):
                group = titles[0 if table.has_add_permission(request) else 1 if table.is_fact else 2]
                groups[group].append((heading(table.opts.verbose_name_plural), table.url("changelist")))
        listed = [(title, sorted(groups[title])) for title in titles if title in groups]
        return render(request, "admin/tables.html", {"groups": listed})


site = RegisterAdminSite()
site.register(tables(), TableAdmin)
