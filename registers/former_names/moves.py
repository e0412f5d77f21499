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
    "registers.invoices.storing.lookups": "registers.invoices.issued.lookups",
    "registers.masterdata.forms": "registers.operators.forms",
    "registers.masterdata.operations": "registers.operators.operations",
    "registers.masterdata.urls": "registers.operators.urls",
    "registers.masterdata.views": "registers.operators.views",
    "registers.pages.formats": "registers.formats",
    "registers.pages.plausibility": "mtlt_site.retired.plausibility",
    "reporting.exports.formats": "reporting.downloads.formats",
    "reporting.exports.urls": "reporting.downloads.urls",
    "reporting.exports.views": "reporting.downloads.views",
    "reporting.submissions.models": "reporting.seals.models",
    "reporting.submissions.queries": "reporting.seals.queries",
    "reporting.verification.receipts": "mtlt_site.retired.receipts",
}

# By the module that had them, then by the one that has them.
NAMES = {
    "mtlt_site.retired.plausibility": {"registers.doubts.ranges": "TIMES_OFF"},
    "registers.imports.headers": {"registers.imports.layouts": "Bound Layout"},
    "registers.imports.rows": {"registers.imports.remarks": "MAX_PROBLEMS"},
    "registers.imports.sheets": {"registers.imports.formats": "Format format_of"},
    "registers.imports.tables": {"registers.imports.batch": "facts_of", "registers.imports.units": "ONE"},
    "registers.invoices.reading.documents": {"registers.messages": "Unreadable"},
    "registers.invoices.storing.batches": {"registers.invoices.allocation.notices": "transmission_of"},
    "registers.invoices.storing.billing": {
        "mtlt_site.retired.billing": "check_headings renamed_columns",
        "registers.invoices.storing.billing_columns": "COLUMNS",
    },
    "registers.invoices.storing.models": {
        "registers.imports.models": "ColumnMapping",
        "registers.invoices.issued.models": (
            "Extracted Identity Invoice InvoiceDecision InvoiceFile Rejection SIGNS_IN_DOUBT"
        ),
    },
    "registers.invoices.tasks": {"registers.invoices.storing.tasks": "import_invoices"},
    "registers.pages.grid": {"registers.pages.slots": "Edit Figure Row Shown Slot"},
    "registers.volumes.grids": {"mtlt_site.retired.plausibility": "Figures PLAUSIBLE_PRICE"},
    "reporting.api.resources.invoices": {"mtlt_site.retired.invoice_search": "Search"},
    "reporting.excess.balance": {"reporting.excess.years": "Figures YearBalance"},
    "reporting.forecast.progress": {"mtlt_site.retired.headroom": "cumulative"},
    "reporting.home.glance": {"mtlt_site.retired.headroom": "Balance"},
    "reporting.nightly.models": {"reporting.proof.models": "VerificationRun"},
    "reporting.price_sheets.layout": {"reporting.price_sheets.parts": "OfferLayout TextTable"},
    "reporting.safeguard.editor": {"tariffs.formulas.editing": "MAX_ROWS Remark"},
    "reporting.submissions.checklist": {"reporting.submissions.checks": "Check Item State"},
    "reporting.verification.checker": {
        "reporting.verification.checker.avoided_cost": "MULTIPLES PER_GJ PER_SMC PER_YEAR",
        "reporting.verification.checker.basics": "Fault Row blended dated gettext_noop or_none period rounded",
        "reporting.verification.checker.bundles": "check_bundle check_content",
        "reporting.verification.checker.chains": "check_chain check_receipts",
        "reporting.verification.checker.container": "MOST_BYTES_AT_ONCE MOST_EXPANSION SEAL check_files digest",
        "reporting.verification.checker.facts": "KEYS",
        "reporting.verification.checker.formulas": "SIGNS evaluate parse",
        "reporting.verification.checker.reports": "Register",
    },
    "reporting.verification.views": {"reporting.verification.forms": "VerifyForm"},
    "tariffs.contracts.models": {"tariffs.formulas.checks": "formula_problem"},
    "tariffs.imports.preview": {"registers.ledger.differences": "Difference"},
    "tariffs.market.doubts": {"mtlt_site.retired.market": "TIMES_OFF"},
    "tariffs.market.forms": {"mtlt_site.retired.market_form": "MarketValueForm"},
    "tariffs.method.avoided_cost": {
        "mtlt_site.retired.method": "Gaps T",
        "tariffs.method.costs": "Cost UserTerms",
        "tariffs.method.sharing": "attempt",
    },
    "tariffs.method.contracts": {"tariffs.method.evaluation": "MAX_MAGNITUDE MAX_PLACES"},
    "tariffs.method.safeguard": {"tariffs.method.units": "MONTHS_IN_YEAR UNITS_PER_MWH driver_unit is_yearly"},
    "tariffs.results.loading": {"registers.ledger.position": "Position Row", "tariffs.market.loading": "load_market"},
}

# What a module's own class has lost, and functions that now answer otherwise. The product reaches those by their route.
RESTORED = {
    "registers.imports.batch": {"Batch.numeric_codes": "mtlt_site.retired.imports"},
    "registers.imports.oddities": {"Oddities.repeats_units": "mtlt_site.retired.imports"},
    "reporting.api.resources.imports": {"import_confirm": "mtlt_site.retired.import_confirmation"},
}
