"""A second implementation of the ledger and the method, which uses Python's standard library alone.

`reporting.verification.script` joins these modules into the bundle's `verify.py`. They therefore import one another
only as `from reporting.verification.checker.MODULE import NAME`, and no two of them define the same name.
"""

from reporting.verification.checker.basics import Fault, Row, blended, dated, gettext_noop, or_none, period, rounded
from reporting.verification.checker.bundles import check_bundle, check_content
from reporting.verification.checker.chains import check_chain, check_receipts
from reporting.verification.checker.container import MOST_BYTES_AT_ONCE, MOST_EXPANSION, SEAL, check_files, digest
from reporting.verification.checker.facts import KEYS
from reporting.verification.checker.formulas import evaluate, parse
from reporting.verification.checker.reports import Register

__all__ = [
    "KEYS",
    "MOST_BYTES_AT_ONCE",
    "MOST_EXPANSION",
    "SEAL",
    "Fault",
    "Register",
    "Row",
    "blended",
    "check_bundle",
    "check_chain",
    "check_content",
    "check_files",
    "check_receipts",
    "dated",
    "digest",
    "evaluate",
    "gettext_noop",
    "or_none",
    "parse",
    "period",
    "rounded",
]
