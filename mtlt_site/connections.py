"""What each new connection to a named server sets. Not as start-up options, which PgBouncer refuses."""

from typing import Any

_SETTINGS = {
    "jit": "off",  # compiling a query just in time costs more than any of ours takes to run
    # A machine that loses power closes nothing: the server finds out in two minutes, and frees the locks that it held.
    "tcp_keepalives_idle": 60,
    "tcp_keepalives_interval": 10,
    "tcp_keepalives_count": 6,
}


def configure(connection: Any, **_signal: Any) -> None:
    with connection.wrap_database_errors:
        connection.connection.execute("; ".join(f"SET {name} = {value}" for name, value in _SETTINGS.items()))
