"""What the law allows: rule sets, market values, the method, contracts and results."""

from registers.former_names import finder

finder.install()
