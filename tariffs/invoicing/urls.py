from django.urls import path

from registers.invoices.urls import INVOICES, RECONCILIATION
from tariffs.invoicing import views

urlpatterns = [
    path(f"{INVOICES}regole/riga/", views.line_rule, name="invoice_line_rule"),
    path(f"{INVOICES}regole/riga/<int:pk>/", views.line_rule, name="invoice_line_rule"),
    path(f"{INVOICES}utenze/nuova/", views.point_rule, name="invoice_point_rule"),
    path(f"{INVOICES}utenze/<int:pk>/", views.point_rule, name="invoice_point_rule"),
    path(f"{RECONCILIATION}quantita/", views.quantities, name="invoiced_quantities"),
]
