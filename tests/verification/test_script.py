"""The bundle's script is joined from the checker's modules."""

import ast
import sys
from collections import Counter

from reporting.verification.script import script


def test_the_script_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(script())))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names


def test_no_two_modules_define_the_same_name():
    names = Counter()
    for node in ast.parse(script()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names[node.name] += 1
        elif isinstance(node, ast.Assign):
            names.update(name.id for target in node.targets for name in ast.walk(target) if isinstance(name, ast.Name))
    assert [name for name, count in names.items() if count > 1] == []
