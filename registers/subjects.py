"""An app is split into sub-packages by subject. Each may have its own `models`, `tasks`, `urls` and `doubts`."""

from importlib import import_module
from pathlib import Path
from types import ModuleType

APPS = ("registers", "tariffs", "reporting")


def module_names(app: str, module: str) -> list[str]:
    folder = Path(str(import_module(app).__file__)).parent
    return [f"{app}.{path.parent.name}.{module}" for path in sorted(folder.glob(f"*/{module}.py"))]


def import_modules(app: str, module: str) -> list[ModuleType]:
    return [import_module(name) for name in module_names(app, module)]
