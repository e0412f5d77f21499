#!/usr/bin/env python
"""The `mtlt` command, from a checkout."""

from mtlt_site.cli import main

if __name__ == "__main__":
    main()
