"""Who signed or stamped something, and the words for what was and was not checked. It loads no cryptography."""

from datetime import datetime
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _


class Signer(NamedTuple):
    name: str
    identifier: str  # a tax code, in Italian qualified certificates
    organisation: str
    issuer: str
    certificate_sha256: str
    time: str  # ISO: an authority's own, or what a person's program claimed
    chain: Literal["trusted", "untrusted", "unchecked"]

    def __str__(self) -> str:
        details = ", ".join(filter(None, (self.identifier, self.organisation)))
        return f"{self.name} ({details})" if details else self.name

    @property
    def moment(self) -> datetime | None:
        return datetime.fromisoformat(self.time) if self.time else None

    @property
    def trust(self) -> str:
        sentences = {
            "trusted": _("Il certificato, emesso da %(issuer)s, risale a una radice fidata."),
            "untrusted": _(
                "Il certificato, emesso da %(issuer)s, non risale a una radice fidata, è scaduto o non è adatto."
            ),
            "unchecked": _(
                "Il certificato dice di essere emesso da %(issuer)s: senza radici fidate (MTLT_TRUST_ROOTS) "
                "non è stato controllato, e chiunque può crearne uno con quel nome."
            ),
        }
        return sentences[self.chain] % {"issuer": self.issuer}


def signature_scope() -> str:
    return _(
        "Controllato: la firma è integra e copre il PDF sigillato, senza altre modifiche. Non controllato: la revoca "
        "del certificato, che la firma sia qualificata, l’ora dichiarata, ciò che mostra il riquadro della firma "
        "e i poteri di chi firma."
    )


def stamp_scope() -> str:
    return _(
        "Controllato: la marca è integra e copre proprio queste impronte. Non controllato: la revoca del certificato "
        "e che il servizio sia qualificato."
    )
