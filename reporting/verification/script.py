"""The bundle's `verify.py`: the checker's modules joined into one file that an auditor can read from top to bottom."""

import ast
from collections import defaultdict
from functools import cache
from pathlib import Path

from reporting.verification import checker

OPENING = '''#!/usr/bin/env python3
"""Checks an MTL-T audit bundle with Python's standard library alone.

    python3 verify.py [BUNDLE] [RECEIPT or FILE OF A RETURN ...]

It checks every file against the manifest, every row against the hash chains, and the chains against the receipts that
you kept. Then it works out the cap again from those rows, in exact fractions, sharing no code with the product, and
each sealed return as it stood at its own receipt.
"""
'''


@cache
def script() -> bytes:
    sections: dict[str, str] = {}
    imports: dict[str, set[str]] = defaultdict(set)
    _add("command", sections, imports)
    lines = [f"import {name}" for name in sorted(imports.pop(""))]
    lines += [f"from {module} import {', '.join(sorted(names))}" for module, names in sorted(imports.items())]
    return ("\n\n\n".join([OPENING + "\n" + "\n".join(lines), *sections.values()]) + "\n").encode()


def _add(module: str, sections: dict[str, str], imports: dict[str, set[str]]) -> None:
    """Adds a module after those that it imports. Its docstring becomes the heading of its section."""
    source = Path(checker.__file__).with_name(f"{module}.py").read_text(encoding="utf-8")
    tree = ast.parse(source)
    body_starts = tree.body[0].end_lineno
    for node in tree.body:
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        body_starts, origin = node.end_lineno, getattr(node, "module", "")
        if not origin.startswith(f"{checker.__name__}."):
            imports[origin].update(map(ast.unparse, node.names))
        elif (needed := origin.rpartition(".")[2]) not in sections:
            _add(needed, sections, imports)
    heading = [f"# {line}".rstrip() for line in (ast.get_docstring(tree) or "").splitlines()]
    body = "\n".join(source.splitlines()[body_starts:]).strip()
    sections[module] = "\n".join(["# " + "=" * 118, *heading, "", body])
