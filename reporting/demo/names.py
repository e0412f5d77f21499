"""Names in words for the example operator's contracts, which its tables do not carry."""

from collections.abc import Iterator

from tariffs.contracts.models import ContractProfile

_GAS, _OTHERS = "Quotazione del gas all’ingrosso", "Costi di rete e imposte sul gas"
_CONSUMER_PRICES = "Indice dei prezzi al consumo (valori inventati)"
_MEANINGS = {
    "monomia": {
        "GAS": _GAS,
        "ALTRO_GAS": _OTHERS,
        "tm": "Prezzo del metano",
        "Qvar": "Quota legata al metano",
        "Tc": "Prezzo del calore",
    },
    "binomia": {
        "GAS_GJ": _GAS,
        "ALTRO_GAS_GJ": _OTHERS,
        "FOI": _CONSUMER_PRICES,
        "Pmp": "Prezzo di riferimento del gas",
        "K": "Coefficiente di aggiornamento",
        "quota_fissa": "Quota sulla potenza impegnata",
        "quota_variabile": "Prezzo del calore",
    },
    "concatenata": {
        "GAS": _GAS,
        "FOI": _CONSUMER_PRICES,
        "Pvol": "Costo del gas",
        "P_cog": "Calore da cogenerazione",
        "P_bio": "Calore da biomassa",
        "fisso": "Quota fissa",
    },
}


def contract_names(vat: str) -> Iterator[ContractProfile]:
    for contract_type, meanings in _MEANINGS.items():
        yield ContractProfile(operator_id=vat, contract_type=contract_type, meanings=meanings)
