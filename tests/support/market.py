"""Holes in the shipped market values, and small files shaped like the official ones that fill them."""

from tariffs.market.models import MarketValue
from tests.support.imports import text_file
from tests.support.register import put

# May 2025 is as shipped; the other figures are invented.
MASE = """ANNO,CODICE_MESE,NOME_MESE,CODICE_PRODOTTO,NOME_PRODOTTO,PREZZO,IVA,ACCISA,NETTO
2025,5,Maggio,1,Benzina,"1.700,1",0,0,0
2025,5,Maggio,3,Gasolio riscaldamento,1.331,"240,02","403,21","687,77"
2025,13,Anno,3,Gasolio riscaldamento,1.220,220,"403,21","596,79"
2026,7,Luglio,3,Gasolio riscaldamento,"1.586,61","286,11","403,21","897,29"
"""
INDICES = """AnnoMese;PUN (€/kWh);PSV (€/Smc);PE (€/kWh);CMEM (€/Smc);Pfor (€/Smc);Psbil (€/Smc)
202402;0,100000;0,300000;0,100000;0,297889;;0,300000
202505;0,100000;0,400000;0,100000;0,403010;;0,400000
202611;0,100000;0,900000;0,100000;0,801234;;0,900000
202612;0,100000;0,900000;0,100000;;;0,900000
"""


def portale_file(day, **parameters):
    rows = "".join(f"{name},{value},\n" for name, value in parameters.items())
    return text_file(f"nome_parametro,valore,descrizione\n{rows}", f"PO_Parametri_Mercato_Libero_G_{day}.csv")


def unship(series, month):
    """Withdraws the series' schedules that cover the month, for their whole period."""
    covering = MarketValue.objects.current(None).filter(series=series, first_month__lte=month, last_month__gte=month)
    put(*(value.withdrawal() for value in covering), reason="prova")
