"""Types of the avoided cost's old caching. Like the method, this imports no Django."""

from typing import TypeVar

from tariffs.method.trace import Gap

T = TypeVar("T")
Gaps = tuple[Gap, ...]
