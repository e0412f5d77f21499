"""A program written against a release keeps working. Its list of names is never made again: add a file instead.

Under each module, a line is a name; `name(a, b=, *, c)` a function, with `=` where an argument has a default;
`Name[a, b]` a named tuple; and `Name.member` what a class defines.
"""

import ast
import copy
import inspect
import pickle
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pytest
from django.conf import settings

from mtlt_site.celery import app
from registers.former_names.moves import MODULES, NAMES, RESTORED
from registers.tuples import unpacks_to
from tests.support.programs import ROOT

APPS = ("mtlt_site", "reporting", "tariffs", "registers")


def offered():
    for path in sorted(Path(__file__).parent.glob("names-*.txt")):
        for line in path.read_text("utf-8").splitlines():
            if not line.startswith(" "):
                module = line
            else:
                name, bracket, parts = re.fullmatch(r" +([\w.]+)([(\[]?)(.*?)[)\]]?", line).groups()
                yield module, name, bracket, parts.split(", ") if parts else []


def looked_up(module, name):
    first, _dot, member = name.partition(".")
    thing = getattr(import_module(module), first)
    if member and not hasattr(thing, member):
        if any(member in getattr(base, "__annotations__", ()) for base in thing.__mro__):
            return None
        if member in getattr(thing, "declared_fields", getattr(thing, "_declared_fields", ())):
            return None
    return inspect.getattr_static(thing, member) if member else thing


def check_call(function, parts):
    """By position and by name, with every argument and with the required ones alone."""
    function = inspect.unwrap(getattr(function, "__func__", function))
    if inspect.isfunction(function):
        signature = inspect.signature(function)
        names = [part.rstrip("=") for part in parts]
        by_position = names[: names.index("*")] if "*" in names else names
        assert list(signature.parameters)[: len(by_position)] == by_position
        signature.bind(**dict.fromkeys(name for name in names if name != "*"))
        signature.bind(**dict.fromkeys(part for part in parts if part[-1] not in "=*"))


def test_every_name_takes_the_same_arguments_and_unpacks_the_same():
    broken = []
    for module, name, bracket, parts in offered():
        try:
            thing = looked_up(module, name)
            if bracket == "(":
                check_call(thing, parts)
            elif bracket == "[":
                assert list(thing(**{part: part for part in parts})) == parts
        except (ImportError, AttributeError, TypeError, AssertionError) as error:
            broken.append(f"{module} {name}: {error!r}")
    assert broken == []


def test_a_module_that_moved_is_the_same_under_both_names():
    assert [old for old, new in MODULES.items() if import_module(old) is not import_module(new)] == []


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from tariffs.method.safeguard import nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("registers.pages.nothing")


def test_old_names_work_in_a_plain_program_and_load_nothing_unasked():
    program = """
import pickle, sys
import tariffs.method.avoided_cost
assert "mtlt_site" not in sys.modules
from tariffs.method.avoided_cost import Gaps, attempt
from tariffs.method.safeguard import *
import registers.invoices.reading.zips
assert registers.invoices.reading.zips.Zip is pickle.loads(b"cregisters.invoices.reading.zips\\nZip\\n.")
assert callable(is_yearly) and "django" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def test_the_product_uses_no_old_name():
    old = {f"{module}.{name}" for module, homes in NAMES.items() for names in homes.values() for name in names.split()}
    old |= MODULES.keys() | {f"{module}.{name}" for module, names in RESTORED.items() for name in names}
    found = [
        f"{path.relative_to(ROOT)}: {node.module}.{alias.name}"
        for package in APPS
        for path in (ROOT / package).rglob("*.py")
        for node in ast.parse(path.read_text("utf-8")).body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if {node.module, f"{node.module}.{alias.name}"} & old
    ]
    assert found == []


def test_a_message_queued_by_the_release_finds_its_task():
    for module in settings.CELERY_IMPORTS:
        import_module(module)
    assert set(Path(__file__).with_name("tasks-1.0.txt").read_text().split()) <= app.tasks.keys()


@unpacks_to(2)
class Grown(NamedTuple):
    first: int
    second: int
    later: int = 0


def test_a_tuple_that_grew_unpacks_as_before_and_loses_nothing():
    grown = Grown(1, 2, 3)
    assert ([*grown], len(grown), grown.later) == ([1, 2], 2, 3)
    assert grown == copy.deepcopy(grown) == Grown._make(grown) == Grown._make([1, 2, 3]) != Grown._make([1, 2])
    assert grown._replace(first=5)._asdict() == {"first": 5, "second": 2, "later": 3}
    assert pickle.loads(pickle.dumps(grown)).later == 3
    with pytest.raises(ValueError, match="other"):
        grown._replace(other=1)
