"""A second implementation of the ledger and the method, which uses Python's standard library alone.

`reporting.verification.script` joins these modules into the bundle's `verify.py`. They therefore import one another
only as `from reporting.verification.checker.MODULE import NAME`, and no two of them define the same name.
"""
