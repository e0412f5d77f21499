"""Teaches Python's import system the table of moves. Nothing is loaded until a program asks for an old name."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from registers.former_names.moves import MODULES, NAMES, RESTORED


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name not in MODULES and name not in NAMES and name not in RESTORED:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, _Gone(name, ""))
        spec.loader = _Remaining(name, spec.origin)
        return spec


class _Remaining(SourceFileLoader):
    """Loads a module that has lost some of its names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_moved, module)
        for path, home in RESTORED.get(self.name, {}).items():
            owner, _dot, name = path.rpartition(".")
            if owner:
                setattr(getattr(module, owner), name, _Member(home, name))
            else:
                delattr(module, name)


class _Member:
    """Stands in a class for a method or a property, which is loaded when it is first read."""

    def __init__(self, home: str, name: str) -> None:
        self.home, self.name = home, name

    def __get__(self, instance: object, owner: type) -> Any:
        return getattr(import_module(self.home), self.name).__get__(instance, owner)


class _Gone(SourceFileLoader):
    """Stands for a module that has no file. One that moved whole is the very same object under both names."""

    def exec_module(self, module: ModuleType) -> None:
        if self.name in MODULES:
            sys.modules[self.name] = import_module(MODULES[self.name])
        else:
            vars(module)["__getattr__"] = partial(_moved, module)


def _moved(module: ModuleType, name: str) -> Any:
    homes = {moved: home for home, names in NAMES.get(module.__name__, {}).items() for moved in names.split()}
    homes |= {path: home for path, home in RESTORED.get(module.__name__, {}).items() if "." not in path}
    if name in homes:
        return getattr(import_module(homes[name]), name)
    if name == "__all__":  # for `from module import *`
        return [*(own for own in vars(module) if not own.startswith("_")), *homes]
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}", name=name, obj=module)


def install() -> None:
    """Each app calls it as it is first imported, so it comes before any of the app's modules."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
