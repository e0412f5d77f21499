"""Django looks here; each subject keeps its models in its own sub-package."""

from registers.subjects import import_modules

import_modules("reporting", "models")
