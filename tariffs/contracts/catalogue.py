"""The ready templates, after the price sheets that three operators publish. Every figure here is printed on one."""

from datetime import date
from decimal import Decimal

from registers.messages import gettext_noop as _
from tariffs.contracts.ready import Column, Index, Line, PrintedQuarter, Question, Template
from tariffs.contracts.shape_templates import SHAPES

QUARTERLY, YEARLY = "trimestrale", "annuale"

_QUOTATION = _("Quotazione della materia prima gas")
_REMAINDER = _("Resto della tariffa del metano: vendita, rete, oneri e imposte")
_CONSUMER_PRICES = _("Indice dei prezzi al consumo per le famiglie di operai e impiegati")
_BEFORE_VAT = _("Tariffa di vendita del calore, IVA esclusa")
_FINAL_PRICE = (
    Line("IVA", "{IVA}", _("Aliquota IVA, in percentuale")),
    Line("Sf", "0,0105", _("Credito d’imposta (€/kWh)")),
    Line("Tv", "Tc * (1 + IVA / 100) - Sf", _("Tariffa finale, con IVA e credito d’imposta (€/kWh)")),
)

_K = _("Coefficiente per ammortamento e manutenzione della sottocentrale")
_GAS_TARIFF = _("Tariffa del metano, imposte comprese")
_VARIABLE = _("Quota variabile")
_BEA_SHARED = (
    Line("C", "1", _("Coefficiente per le diverse aliquote IVA di metano e calore")),
    Line("Ks", "{Ks}", _("Sconto commerciale")),
    Line("eta", "0,83", _("Rendimento medio stagionale delle caldaie a metano")),
    Line("Qtax", "{Qtax}", _("Tasse locali per l’occupazione del sottosuolo (€/kWh)")),
)


def _columns(names: str, printed: str, rows: dict[str, tuple[str, str]]) -> dict[str, Column]:
    """Each row is a label and its figures: those for `names`, then those for `printed`."""
    columns = {}
    for code, (label, figures) in rows.items():
        values = dict(zip(f"{names} {printed}".split(), figures.split(), strict=True))
        prices = {name: values.pop(name).replace(",", ".") for name in printed.split()}
        columns[code] = Column(label, values, prices)
    return columns


_PER_SMC = Index("tm_gas", _QUOTATION, "€/Smc", True), Index("tm_oneri", _REMAINDER, "€/Smc")
BEA_2024_PUBLIC = Template(
    "bea-2024-pubbliche",
    _("BEA 2024, utenze pubbliche"),
    "Pubbliche",
    _(
        "Tariffa monomia: il costo del calore di una caldaia a metano, aggiornato ogni trimestre con la tariffa del "
        "metano, più una quota per gli adeguamenti degli impianti e le tasse locali."
    ),
    (
        Line("K", "{K}", _K),
        *_BEA_SHARED,
        Line("Kt", "0,86", _("Fattore di conversione da Mcal a kWh")),
        Line("pci", "8,25", _("Potere calorifico inferiore del metano (Mcal/Smc)")),
        Line("Qfis", "{Qfis}", _("Adeguamento e rinnovo delle centrali termiche (€/kWh)")),
        Line("tm", "tm_gas + tm_oneri", _GAS_TARIFF, "", QUARTERLY),
        Line("Qvar", "K * tm * C * Kt * Ks / (eta * pci)", _VARIABLE, "", QUARTERLY),
        Line("Tc", "Qvar + Qfis + Qtax", _BEFORE_VAT, "€/kWh", QUARTERLY),
        *_FINAL_PRICE,
    ),
    _PER_SMC,
    columns=_columns(
        "K Ks Qfis Qtax IVA",
        "Tc Tv",
        {
            "D-ab": ("Desio abitativo", "1,08 1 0 0,00001 10 0,11999 0,12152"),
            "D-Nab": ("Desio non abitativo", "1,08 1 0 0,00001 22 0,11999 0,13592"),
            "B-ab": ("Bovisio abitativo", "1,08 0,96 0 0,00178 10 0,11696 0,11816"),
            "B-Nab": ("Bovisio non abitativo", "1,08 0,96 0 0,00178 22 0,11696 0,13219"),
            "V-Nab": ("Varedo non abitativo", "1,2312 0,93 0,01709 0,00001 22 0,14431 0,16561"),
            "NM-ab": ("Nova Milanese abitativo", "1,08 0,93 0,02537 0,00001 10 0,13697 0,13923"),
            "NM-Nab": ("Nova Milanese non abitativo", "1,08 0,93 0,024478 0,00001 22 0,13607 0,15557"),
            "M-Na": ("Muggiò non abitativo", "1,08 0,92 0,02582 0,00001 22 0,13621 0,15568"),
            "Li-na": ("Limbiate non abitativo", "1,08 1 0,00553 0,00001 22 0,12552 0,14264"),
            "CS-Nab": ("Cesano Maderno non abitativo", "1,08 0,92 0,00683 0,00001 22 0,11722 0,13251"),
        },
    ),
    printed=PrintedQuarter(date(2024, 1, 1), Decimal("0.88455"), *_PER_SMC),
)

_PER_MWH = Index("Tm_gas", _QUOTATION, "€/MWh", True), Index("Tm_oneri", _REMAINDER, "€/MWh")
BEA_2024_PRIVATE = Template(
    "bea-2024-private",
    _("BEA 2024, utenze private"),
    "Private",
    _(
        "Tariffa monomia: il costo del calore di una caldaia a metano, aggiornato ogni trimestre con la tariffa del "
        "metano in €/MWh, più l’ammortamento della rete e le tasse locali."
    ),
    (
        Line("K", "1,08", _K),
        *_BEA_SHARED,
        Line("Qrete", "0,015213", _("Ammortamento dei lavori di rete (€/kWh)")),
        Line("Tm", "Tm_gas + Tm_oneri", _GAS_TARIFF, "", QUARTERLY),
        Line("Qvar", "K * Tm / 1000 * C * Ks / eta", _VARIABLE, "", QUARTERLY),
        Line("Tc", "Qvar + Qrete + Qtax", _BEFORE_VAT, "€/kWh", QUARTERLY),
        *_FINAL_PRICE,
    ),
    _PER_MWH,
    columns=_columns(
        "Ks Qtax IVA",
        "Tc Tv",
        {
            "D-ab": ("Desio abitativo", "1 0,00001 10 0,13524 0,13827"),
            "D-Nab": ("Desio non abitativo", "1 0,00001 22 0,13524 0,15450"),
            "B-ab": ("Bovisio abitativo", "1 0,00178 10 0,13701 0,14017"),
            "B-Nab": ("Bovisio non abitativo", "1 0,00178 22 0,13701 0,15660"),
            "V-ab": ("Varedo abitativo", "1 0,00001 10 0,13524 0,13827"),
            "V-Nab": ("Varedo non abitativo", "1 0,00001 22 0,13524 0,15450"),
            "NM-ab": ("Nova Milanese abitativo", "1 0,00001 10 0,13524 0,13827"),
            "NM-Nab": ("Nova Milanese non abitativo", "1 0,00001 22 0,13524 0,15450"),
            "M-ab": ("Muggiò abitativo", "1 0,00001 10 0,13524 0,13827"),
            "M-Nab": ("Muggiò non abitativo", "1 0,00001 22 0,13524 0,15450"),
            "L-ab": ("Limbiate abitativo", "1 0,00001 10 0,13524 0,13827"),
            "L-nab": ("Limbiate non abitativo", "1 0,00001 22 0,13524 0,15450"),
            "CS-ab": ("Cesano Maderno abitativo", "1 0,00001 10 0,13524 0,13827"),
            "CS-Nab": ("Cesano Maderno non abitativo", "1 0,00001 22 0,13524 0,15450"),
        },
    ),
    printed=PrintedQuarter(date(2024, 1, 1), Decimal("92.24"), *_PER_MWH),
)

BEA_2025 = Template(
    "bea-2025",
    _("BEA 2025, prezzo pari al costo evitato"),
    "Costo evitato",
    _("Tariffa monomia, pari ogni mese al costo evitato che il registro calcola per la rete e la categoria."),
    (Line("Tc", "CE / 1000", _BEFORE_VAT, "€/kWh"), *_FINAL_PRICE),
    columns=_columns(
        "IVA", "", {"domestici": ("Uso residenziale", "10"), "non domestici": ("Uso terziario o industriale", "22")}
    ),
)

_PMP = _("Prezzo di riferimento del gas applicato (€/GJ)")
PERGINE = Template(
    "pergine",
    _("Pergine, tariffa binomia"),
    "Binomia",
    _(
        "Quota fissa sulla potenza e quota variabile sul calore: ogni trimestre le tariffe iniziali sono moltiplicate "
        "per K, che segue per il 90 per cento il prezzo del gas e per il 10 per cento i prezzi al consumo."
    ),
    (
        Line("Ti_fissa", "{Ti_fissa}", _("Quota fissa iniziale (€/kW/anno)")),
        Line("Ti_variabile", "{Ti_variabile}", _("Quota variabile iniziale (€/kWh)")),
        Line("Pmi", "10,1672", _("Prezzo di riferimento del gas al 1° ottobre 2015 (€/GJ)")),
        Line("Pmai", "{Pmai}", _("Indice dei prezzi al consumo al 1° ottobre 2015")),
        Line("Pmp_ridotto", "18,1015", _("Prezzo del gas del II trimestre 2022, ridotto del 30 per cento (€/GJ)")),
        Line("Pmp_standard", "Pmp_gas + Pmp_oneri", _("Prezzo del gas del servizio di tutela (€/GJ)"), "", QUARTERLY),
        Line("Pmp", "min(Pmp_standard; Pmp_ridotto)", _PMP, "", QUARTERLY),
        Line("Pmp", "Pmp_standard", _PMP, "", QUARTERLY, "reduction_ends"),
        Line("K_gas", "0,9 * Pmp / Pmi", _("Parte di K che segue il gas"), "", QUARTERLY),
        Line("K", "K_gas + 0,1 * Pmap / Pmai", _("Coefficiente di aggiornamento"), "", QUARTERLY),
        Line("quota_fissa", "Ti_fissa * K", _("Quota fissa sulla potenza contrattuale"), "€/kW/anno", QUARTERLY),
        Line("quota_variabile", "Ti_variabile * K", _VARIABLE, "€/kWh", QUARTERLY),
    ),
    (
        Index("Pmp_gas", _QUOTATION, "€/GJ", True),
        Index("Pmp_oneri", _("Resto del prezzo del gas: servizi di vendita e di rete"), "€/GJ"),
        Index("Pmap", _CONSUMER_PRICES),
    ),
    (
        Question("Ti_fissa", _("Quota fissa iniziale (€/kW/anno)")),
        Question("Ti_variabile", _("Quota variabile iniziale (€/kWh)")),
        Question("Pmai", _("Indice dei prezzi al consumo al 1° ottobre 2015")),
        Question(
            "reduction_ends",
            _("Primo mese senza il prezzo ridotto"),
            _("Il listino lo prevede per il III e il IV trimestre 2022. Lascia vuoto se vale ancora."),
            is_month=True,
            required=False,
        ),
    ),
)

_CHAINED = "prec({0}) + (Pvol - prec(Pvol)) * 0,1303"
SEM_MORBEGNO = Template(
    "sem-morbegno",
    _("SEM Morbegno, prezzi concatenati"),
    "Concatenata",
    _(
        "Ogni trimestre i prezzi del calore da cogenerazione e da biomassa sono quelli del trimestre precedente, più "
        "la variazione di Pvol moltiplicata per 0,1303. Il corrispettivo fisso è aggiornato una volta l’anno."
    ),
    (
        Line("Alfa", "{Alfa}", _("Altri costi di approvvigionamento e trasformazione (€/Smc)")),
        Line("Pvol", "P_ING + Alfa", _("Prezzo del gas del trimestre (€/Smc)"), "", QUARTERLY, "start", "Pvol"),
        Line("P_cog", _CHAINED.format("P_cog"), _("Calore da cogenerazione"), "€/kWh", QUARTERLY, "start", "P_cog"),
        Line("P_bio", _CHAINED.format("P_bio"), _("Calore da biomassa"), "€/kWh", QUARTERLY, "start", "P_bio"),
        Line("quota_fissa", "fisso_annuo", _("Corrispettivo fisso per utente"), "€/anno", YEARLY),
    ),
    (
        Index("P_ING", _QUOTATION, "€/Smc", True),
        Index("fisso_annuo", _("Corrispettivo fisso stabilito per l’anno, da inserire a gennaio"), "€/anno"),
    ),
    (
        Question("start", _("Primo mese da calcolare"), _("Di norma il primo di un trimestre."), is_month=True),
        Question("P_cog", _("Prezzo del calore da cogenerazione nel trimestre precedente (€/kWh)")),
        Question("P_bio", _("Prezzo del calore da biomassa nel trimestre precedente (€/kWh)")),
        Question("Pvol", _("Pvol del trimestre precedente (€/Smc)"), _("La somma di P_ING e Alfa.")),
        Question("Alfa", _("Alfa (€/Smc)"), _("Quando cambia, aggiungi una riga Alfa con il nuovo «dal».")),
    ),
)

CONSUMER_PRICES = Template(
    "prezzi-al-consumo",
    _("Indicizzazione ai prezzi al consumo"),
    "Indicizzata",
    _(
        "Un prezzo senza clausola di aggiornamento che resta in vigore secondo l’art. 8.1: dal 2025 può seguire, una "
        "volta l’anno, l’indice dei prezzi al consumo."
    ),
    (
        Line("prezzo_base", "{price}", _("Prezzo del contratto (€/kWh)")),
        Line("FOI_base", "{base}", _("Indice dei prezzi al consumo a cui si riferisce il prezzo")),
        Line("prezzo", "prezzo_base", _BEFORE_VAT, "€/kWh", YEARLY),
        Line("prezzo", "prezzo_base * FOI / FOI_base", _BEFORE_VAT, "€/kWh", YEARLY, "start"),
    ),
    (Index("FOI", _CONSUMER_PRICES),),
    (
        Question("price", _("Prezzo del contratto (€/kWh)")),
        Question("base", _("Indice dei prezzi al consumo a cui si riferisce il prezzo")),
        Question("start", _("Primo mese indicizzato"), _("Non prima di gennaio 2025."), is_month=True),
    ),
)

TEMPLATES = {
    template.code: template
    for template in (BEA_2024_PUBLIC, BEA_2024_PRIVATE, BEA_2025, PERGINE, SEM_MORBEGNO, CONSUMER_PRICES, *SHAPES)
}
INDICES = {index.name: index for template in TEMPLATES.values() for index in template.indices}
