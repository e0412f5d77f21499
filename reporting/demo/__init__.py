"""The invented operators that `mtlt demo` serves. Nothing in `data/` is an official figure."""
