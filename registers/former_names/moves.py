"""Where each moved name now lives. What the product no longer uses lives in `mtlt_site.retired`."""

# Modules that moved whole.
MODULES = {
    "registers.documents.evidence": "registers.evidence.attaching",
    "registers.documents.forms": "registers.evidence.forms",
    "registers.documents.serving": "registers.evidence.serving",
    "registers.documents.store": "registers.files.store",
    "registers.documents.subjects": "registers.evidence.subjects",
    "registers.documents.urls": "registers.evidence.urls",
    "registers.documents.views": "registers.evidence.views",
    "registers.invoices.reading.zips": "registers.zips",
    "registers.masterdata.forms": "registers.operators.forms",
    "registers.masterdata.operations": "registers.operators.operations",
    "registers.masterdata.urls": "registers.operators.urls",
    "registers.masterdata.views": "registers.operators.views",
    "registers.pages.formats": "registers.formats",
    "reporting.exports.formats": "reporting.downloads.formats",
    "reporting.exports.urls": "reporting.downloads.urls",
    "reporting.exports.views": "reporting.downloads.views",
    "reporting.submissions.models": "reporting.seals.models",
    "reporting.submissions.queries": "reporting.seals.queries",
}

# By the module that had them, then by the one that has them.
NAMES = {
    "registers.imports.headers": {"registers.imports.layouts": "Bound Layout"},
    "registers.imports.rows": {"registers.imports.remarks": "MAX_PROBLEMS"},
    "registers.imports.sheets": {"registers.imports.formats": "format_of"},
    "registers.imports.tables": {"registers.imports.units": "ONE"},
    "registers.invoices.reading.documents": {"registers.messages": "Unreadable"},
    "registers.invoices.storing.batches": {"registers.invoices.allocation.notices": "transmission_of"},
    "registers.invoices.storing.lookups": {"registers.invoices.issued.lookups": "having"},
    "registers.invoices.storing.models": {
        "registers.imports.models": "ColumnMapping",
        "registers.invoices.issued.models": (
            "Extracted Identity Invoice InvoiceDecision InvoiceFile Rejection SIGNS_IN_DOUBT"
        ),
    },
    "registers.invoices.tasks": {"registers.invoices.storing.tasks": "import_invoices"},
    "registers.pages.grid": {"registers.pages.slots": "Edit Figure Row Shown Slot"},
    "registers.pages.plausibility": {"registers.doubts.ranges": "TIMES_OFF"},
    "reporting.excess.balance": {"reporting.excess.years": "Figures YearBalance"},
    "reporting.nightly.models": {"reporting.proof.models": "VerificationRun"},
    "reporting.price_sheets.layout": {"reporting.price_sheets.parts": "OfferLayout TextTable"},
    "reporting.safeguard.editor": {"tariffs.formulas.editing": "Remark"},
    "reporting.submissions.checklist": {"reporting.submissions.checks": "Check Item"},
    "reporting.verification.checker": {
        "reporting.verification.checker.basics": "Fault Row blended dated gettext_noop or_none period rounded",
        "reporting.verification.checker.bundles": "check_bundle check_content",
        "reporting.verification.checker.chains": "check_chain check_receipts",
        "reporting.verification.checker.container": "MOST_BYTES_AT_ONCE MOST_EXPANSION SEAL check_files digest",
        "reporting.verification.checker.facts": "KEYS",
        "reporting.verification.checker.formulas": "evaluate parse",
        "reporting.verification.checker.reports": "Register",
    },
    "reporting.verification.views": {"reporting.verification.forms": "VerifyForm"},
    "tariffs.contracts.models": {"tariffs.formulas.checks": "formula_problem"},
    "tariffs.method.avoided_cost": {"tariffs.method.costs": "Cost UserTerms", "tariffs.method.sharing": "attempt"},
    "tariffs.method.contracts": {"tariffs.method.evaluation": "MAX_MAGNITUDE"},
    "tariffs.method.safeguard": {"tariffs.method.units": "MONTHS_IN_YEAR UNITS_PER_MWH driver_unit is_yearly"},
    "tariffs.results.loading": {"registers.ledger.position": "Position Row", "tariffs.market.loading": "load_market"},
}
