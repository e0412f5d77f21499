"""Which release this is."""

from mtlt_site.folders import CHECKOUT


def version() -> str:
    """A checkout is run without being installed, so its metadata may be absent or another copy's."""
    if CHECKOUT is None:
        from importlib import metadata

        return metadata.version("mtlt")
    import tomllib

    return tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
