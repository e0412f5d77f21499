"""Facts that hold customers' personal data. The chain covers a salted digest of it, never the data."""

import hashlib
import secrets
from collections.abc import Iterator, Sequence
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Fact, Status


class PrivateFact(Fact):
    """A subclass's `PRIVATE` starts with `salt` and names text columns only. Its `__str__` shows none of them."""

    salt = models.CharField(_("sale"), max_length=32, editable=False, blank=True)
    private_digest = models.CharField(_("impronta dei dati riservati"), max_length=64, editable=False, blank=True)

    class Meta(Fact.Meta):
        abstract = True

    @classmethod
    def _digest(cls, values: Sequence[str]) -> str:
        return hashlib.sha256("\0".join(values).encode()).hexdigest()

    def seal(self, salt: str = "") -> Self:
        self.salt = salt or secrets.token_hex(16)
        self.private_digest = self._digest([getattr(self, name) for name in self.PRIVATE])
        return self

    @classmethod
    def compare(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[tuple[Self, Status, Self | None]]:
        for fact, status, before in super().compare(operator, facts):
            fact.seal(before.salt if before else "")
            same = status == "changed" and before and not fact.withdrawn and fact.values() == before.values()
            yield fact, "unchanged" if same else status, before

    @classmethod
    def altered(cls, operator: str | None) -> Iterator[int]:
        """The ids of the rows whose personal data no longer matches its digest."""
        rows = cls.objects.of(operator).order_by("id").values_list("id", "private_digest", *cls.PRIVATE)
        return (pk for pk, digest, *values in rows.iterator(500) if cls._digest(values) != digest)
