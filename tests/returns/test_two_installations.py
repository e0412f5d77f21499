import json
from decimal import Decimal

import pytest

from tests.support.installation import Installation
from tests.support.register import VAT

OPERATOR = {
    "esercenti": f"partita_iva,ragione_sociale,potenza_convenzionale_mw\n{VAT},Calore di Prova,80",
    "reti": "rete,nome,territorio,area,esclusa,dal\nR1,Rete,Lombardia,metanizzata,no,2025-12",
    "categorie": "categoria,nome,iva_calore,accisa_gas,misura\nDOM,Domestici,agevolata,civile,a monte",
    "produzione": "rete,anno,energia_gas_mwh,energia_totale_mwh,emissioni_kg_mwh\nR1,2024,600,1000,160",
    "volumi": "rete,categoria,mese,calore_mwh,ricavi_eur\nR1,DOM,2025-12,1000,110000",
}
RAISED = "serie,dal,al,valore,unita,fonte\nCMEM,2025-12,2025-12,0.45,€/Smc,Prova"
SEAL = f"from reporting.submissions.sealing import seal; seal('{VAT}', 2025, author='prova', acknowledged=True)"


@pytest.mark.long
def test_the_regulator_recovers_the_true_cap_from_a_return_with_a_raised_cmem(tmp_path):
    def written(name, text):
        (tmp_path / f"{name}.csv").write_text(text)
        return f"{name}.csv"

    operator, regulator = (Installation(tmp_path / name, tmp_path) for name in ("esercente", "regolatore"))
    with operator.embedded.in_use():
        operator.run("import_files", *(written(*table) for table in OPERATOR.items()))
        true_cap = operator.report()["VR"]
        operator.run("import_files", written("valori", RAISED))
        operator.run("shell", "--no-imports", "--command", SEAL)
        operator.run("report", "--operator", VAT, "--year", 2025, "--format", "return", "--output", "c.zip")

    child = regulator.spawn("receive", "assente.zip", "c.zip")
    output, errors = child.communicate(timeout=300)
    absent, found = map(json.loads, output.splitlines())
    assert (child.returncode, errors.decode().strip()) == (1, "File rifiutati: 1. Gli altri sono conservati.")
    assert (absent["status"], found["status"], found["VR_recomputed"]) == ("refused", "differs", true_cap)
    [cause] = found["differences"]
    assert cause["name"] == "CMEM"
    assert Decimal(cause["effect"]) == Decimal(found["VR_declared"]) - Decimal(true_cap) > 0
