from django.urls import path

from registers.invoices.pages import columns, completeness, documents, imports, reconciling, rules, rulings
from registers.pages.routes import OPERATOR, YEAR

INVOICES, RECONCILIATION = f"{OPERATOR}fatture/", f"{YEAR}riconciliazione/"
COMPLETENESS = f"{RECONCILIATION}completezza/"

urlpatterns = [
    path(INVOICES, documents.invoices, name="invoices"),
    path(f"{INVOICES}<int:pk>/", documents.invoice, name="invoice"),
    path(f"{INVOICES}<int:pk>/originale/", documents.original_file, name="invoice_original"),
    path(f"{INVOICES}<int:pk>/decisione/", documents.decision, name="invoice_decision"),
    path(f"{INVOICES}<int:pk>/righe/<int:position>/", rulings.line_decision, name="invoice_line_decision"),
    path(f"{INVOICES}notifiche/<int:pk>/", rulings.notice, name="invoice_notice"),
    path(f"{INVOICES}campione/", documents.sample, name="invoice_sample"),
    path(f"{INVOICES}importazioni/", imports.imports, name="invoice_imports"),
    path(f"{INVOICES}importazioni/<int:pk>/", imports.one_import, name="invoice_import"),
    path(f"{INVOICES}importazioni/<int:pk>/file/", imports.imported_file, name="invoice_import_file"),
    path(f"{INVOICES}in-attesa/", rules.waiting, name="invoice_waiting"),
    path(f"{INVOICES}in-attesa/<int:pk>/", reconciling.group_lines, name="invoice_group"),
    path(f"{INVOICES}utenze/", rules.points, name="invoice_points"),
    path(f"{INVOICES}regole/", rules.rules, name="invoice_rules"),
    path(f"{INVOICES}regole/unita/", rules.unit_rule, name="invoice_unit_rule"),
    path(f"{INVOICES}regole/unita/<int:pk>/", rules.unit_rule, name="invoice_unit_rule"),
    path(f"{INVOICES}regole/profilo/", rules.profile, name="invoice_profile"),
    path(f"{INVOICES}regole/tracciato/", columns.sample_export, name="invoice_columns"),
    path(f"{INVOICES}regole/tracciato/colonne/", columns.column_mapping, name="invoice_column_mapping"),
    path(f"{INVOICES}regole/tracciato/<int:pk>/", columns.column_mapping, name="invoice_column_mapping"),
    path(RECONCILIATION, reconciling.reconciliation, name="reconciliation"),
    path(f"{RECONCILIATION}righe/", reconciling.lines, name="invoice_lines"),
    path(f"{RECONCILIATION}prendi/", reconciling.take, name="take_invoiced"),
    path(f"{RECONCILIATION}spiega/", reconciling.explain, name="explain_difference"),
    path(f"{RECONCILIATION}utenze/", completeness.flags, name="invoice_flags"),
    path(COMPLETENESS, completeness.completeness, name="invoice_completeness"),
    path(f"{COMPLETENESS}numeri/", completeness.number_range, name="number_range"),
    path(f"{COMPLETENESS}numeri/<int:pk>/", completeness.number_range, name="number_range"),
    path(f"{COMPLETENESS}totale/", completeness.control_total, name="control_total"),
    path(f"{COMPLETENESS}totale/<int:pk>/", completeness.control_total, name="control_total"),
]
