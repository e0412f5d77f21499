import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import registers.ledger.append_only
import registers.ledger.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("registers", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="MarketValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "series",
                    models.CharField(
                        choices=[
                            ("CMEM", "CMEM"),
                            ("CCR", "CCR"),
                            ("QT", "QT"),
                            ("QVD_FISSA", "QVD_FISSA"),
                            ("UG2_FISSA", "UG2_FISSA"),
                            ("TAU1", "TAU1"),
                            ("ST", "ST"),
                            ("VR", "VR"),
                            ("CE", "CE"),
                            ("QVD", "QVD"),
                            ("TAU3", "TAU3"),
                            ("RS", "RS"),
                            ("UG1", "UG1"),
                            ("RE", "RE"),
                            ("UG2", "UG2"),
                            ("UG3", "UG3"),
                            ("GS", "GS"),
                            ("ACCISA", "ACCISA"),
                            ("ADDIZIONALE", "ADDIZIONALE"),
                            ("PELLET", "PELLET"),
                            ("GASOLIO", "GASOLIO"),
                            ("IVA_GAS", "IVA_GAS"),
                            ("IVA_CALORE", "IVA_CALORE"),
                            ("IVA_PELLET", "IVA_PELLET"),
                            ("IVA_GASOLIO", "IVA_GASOLIO"),
                        ],
                        max_length=20,
                        verbose_name="serie",
                    ),
                ),
                ("zone", models.CharField(blank=True, max_length=80, verbose_name="zona")),
                ("user_class", models.CharField(blank=True, max_length=20, verbose_name="classe")),
                ("first_month", registers.ledger.columns.MonthField(verbose_name="dal")),
                ("last_month", registers.ledger.columns.MonthField(verbose_name="al")),
                ("unit", models.CharField(max_length=20, verbose_name="unità")),
                ("brackets", models.JSONField(verbose_name="valore")),
                ("source", models.CharField(max_length=300, verbose_name="fonte")),
                ("second_hand", models.BooleanField(default=False, verbose_name="di seconda mano")),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "valore di mercato",
                "verbose_name_plural": "valori di mercato",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MarketConfirmation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
                (
                    "value",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.marketvalue",
                        verbose_name="valore di mercato",
                    ),
                ),
            ],
            options={
                "verbose_name": "conferma di un valore",
                "verbose_name_plural": "conferme dei valori",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MonthResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operator", models.CharField(max_length=11, verbose_name="esercente")),
                ("network", models.CharField(max_length=40, verbose_name="rete")),
                ("month", registers.ledger.columns.MonthField(verbose_name="mese")),
                (
                    "heat_mwh",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="calore (MWh)"),
                ),
                (
                    "revenue_eur",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="ricavi (€)"),
                ),
                (
                    "priced_revenue_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="ricavi delle celle calcolate (€)"
                    ),
                ),
                (
                    "cap_eur",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="vincolo (€)"),
                ),
                (
                    "conventional_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, null=True, verbose_name="ricavi convenzionali (€)"
                    ),
                ),
                (
                    "ante_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, null=True, verbose_name="ricavi ante regolazione (€)"
                    ),
                ),
                ("coverage", models.JSONField(verbose_name="copertura")),
                ("cells", models.JSONField(verbose_name="celle")),
                ("own_entry", models.BigIntegerField(verbose_name="registrazione dell’esercente")),
                ("shared_entry", models.BigIntegerField(verbose_name="registrazione dei valori comuni")),
            ],
            options={
                "verbose_name": "risultato mensile",
                "verbose_name_plural": "risultati mensili",
                "constraints": [
                    models.UniqueConstraint(fields=("operator", "month", "network"), name="one_result_a_month")
                ],
            },
        ),
        migrations.CreateModel(
            name="OperatorReadings",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "from_year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="dall’anno",
                    ),
                ),
                ("local_pcs", models.BooleanField(default=True, verbose_name="usa il PCS della rete, dove indicato")),
                ("include_gs", models.BooleanField(default=False, verbose_name="comprendi la componente GS")),
                (
                    "category_gas_vat",
                    models.BooleanField(default=True, verbose_name="usa l’IVA sul gas della categoria, dove indicata"),
                ),
                (
                    "excise",
                    models.CharField(
                        choices=[
                            ("rule_set", "come nelle regole dell’anno"),
                            ("civil", "civile per tutte le categorie"),
                            ("category", "secondo la categoria"),
                        ],
                        default="rule_set",
                        max_length=10,
                        verbose_name="accisa sul gas",
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "interpretazioni dell’esercente",
                "verbose_name_plural": "interpretazioni dell’esercente",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Recompute",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operator", models.CharField(blank=True, max_length=11, verbose_name="esercente")),
                ("first_month", registers.ledger.columns.MonthField(null=True, verbose_name="dal")),
                ("last_month", registers.ledger.columns.MonthField(null=True, verbose_name="al")),
                ("networks", models.JSONField(null=True, verbose_name="reti")),
                ("carries_forward", models.BooleanField(verbose_name="si propaga ai mesi successivi")),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
            ],
            options={
                "verbose_name": "ricalcolo in attesa",
                "verbose_name_plural": "ricalcoli in attesa",
            },
        ),
        migrations.CreateModel(
            name="RuleSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno",
                    ),
                ),
                ("basis", models.CharField(max_length=300, verbose_name="base normativa")),
                (
                    "fuel_without_gas",
                    models.CharField(
                        choices=[("pellet", "pellet"), ("oil", "gasolio")],
                        max_length=10,
                        verbose_name="combustibile nelle aree non metanizzate",
                    ),
                ),
                ("excise_by_category", models.BooleanField(default=False, verbose_name="accisa secondo la categoria")),
                ("constants", models.JSONField(verbose_name="costanti")),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "regole dell’anno",
                "verbose_name_plural": "regole degli anni",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SafeguardChoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno",
                    ),
                ),
                ("chosen", models.BooleanField(default=False, verbose_name="applica la clausola di salvaguardia")),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "scelta della salvaguardia",
                "verbose_name_plural": "scelte della salvaguardia",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StagedImport",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="data e ora")),
                ("author", models.CharField(blank=True, max_length=254, verbose_name="autore")),
                ("files", models.JSONField(verbose_name="file")),
                ("decimal_mark", models.CharField(blank=True, max_length=1, verbose_name="separatore dei decimali")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "da confermare"),
                            ("imported", "importato"),
                            ("discarded", "scartato"),
                            ("failed", "scaricamento non riuscito"),
                        ],
                        default="waiting",
                        max_length=10,
                        verbose_name="stato",
                    ),
                ),
                ("summary", models.TextField(blank=True, verbose_name="esito")),
                (
                    "operator",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "importazione",
                "verbose_name_plural": "importazioni",
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Term",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "contract_type",
                    models.CharField(
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[^\\s\\x00-\\x1f]([^\\x00-\\x1f]*[^\\s\\x00-\\x1f])?\\Z",
                                "Un codice sta su una sola riga e non inizia né finisce con uno spazio.",
                            )
                        ],
                        verbose_name="tipologia",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[^\\W\\d]\\w*\\Z",
                                "Un nome inizia con una lettera e contiene solo lettere, cifre e «_».",
                            )
                        ],
                        verbose_name="voce",
                    ),
                ),
                ("formula", models.TextField(verbose_name="formula")),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A€/\\S+\\Z", "L’unità di un corrispettivo è in euro: €/kWh, €/kW/anno, €/anno…"
                            )
                        ],
                        verbose_name="unità",
                    ),
                ),
                (
                    "frequency",
                    models.CharField(
                        choices=[("mensile", "mensile"), ("trimestrale", "trimestrale"), ("annuale", "annuale")],
                        default="mensile",
                        max_length=20,
                        verbose_name="aggiornamento",
                    ),
                ),
                ("valid_from", registers.ledger.columns.MonthField(blank=True, null=True, verbose_name="dal")),
                (
                    "initial_value",
                    registers.ledger.columns.ExactField(
                        blank=True, decimal_places=24, max_digits=38, null=True, verbose_name="valore iniziale"
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "voce di contratto",
                "verbose_name_plural": "voci di contratto",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ChargedPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("contract_type", models.CharField(max_length=60, verbose_name="tipologia")),
                ("name", models.CharField(max_length=60, verbose_name="voce")),
                ("month", registers.ledger.columns.MonthField(verbose_name="mese")),
                ("network", models.CharField(blank=True, max_length=40, verbose_name="rete")),
                ("category", models.CharField(blank=True, max_length=40, verbose_name="categoria")),
                (
                    "price",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="prezzo praticato"
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "prezzo praticato",
                "verbose_name_plural": "prezzi praticati",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="tariffs_chargedprice_append_only")],
            },
        ),
        migrations.CreateModel(
            name="ContractProfile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "contract_type",
                    models.CharField(
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[^\\s\\x00-\\x1f]([^\\x00-\\x1f]*[^\\s\\x00-\\x1f])?\\Z",
                                "Un codice sta su una sola riga e non inizia né finisce con uno spazio.",
                            )
                        ],
                        verbose_name="tipologia",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(10000)],
                        verbose_name="descrizione del metodo",
                    ),
                ),
                ("meanings", models.JSONField(blank=True, default=dict, verbose_name="significato delle voci")),
                (
                    "tolerance_percent",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        default=Decimal("0.1"),
                        max_digits=38,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="tolleranza (%)",
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "descrizione di una tipologia",
                "verbose_name_plural": "descrizioni delle tipologie",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="tariffs_contractprofile_append_only")],
            },
        ),
        migrations.CreateModel(
            name="DeclaredGamma",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("network", models.CharField(max_length=40, verbose_name="rete")),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno del vincolo",
                    ),
                ),
                (
                    "gamma",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        max_digits=38,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="fattore γ, tra 0 e 1",
                    ),
                ),
                (
                    "emissions_kg_mwh",
                    registers.ledger.columns.ExactField(
                        blank=True,
                        decimal_places=24,
                        max_digits=38,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="emissioni certificate (kg/MWh)",
                    ),
                ),
                ("justification", models.CharField(max_length=300, verbose_name="come è stato determinato")),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "γ dichiarato",
                "verbose_name_plural": "γ dichiarati",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="tariffs_declaredgamma_append_only")],
            },
        ),
        migrations.CreateModel(
            name="DeclaredPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("network", models.CharField(max_length=40, verbose_name="rete")),
                ("month", registers.ledger.columns.MonthField(verbose_name="mese")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("other_components", "componenti del gas diverse da CMEM, imposte comprese (€/GJ)"),
                            ("gas", "prezzo del gas Pg finito (€/GJ)"),
                            ("pellet", "pellet della Camera di Commercio (€/t)"),
                            ("oil", "gasolio (€/1000 l)"),
                        ],
                        max_length=20,
                        verbose_name="che cosa dichiari",
                    ),
                ),
                (
                    "excise_class",
                    models.CharField(
                        blank=True,
                        choices=[("civile", "civile"), ("industriale", "industriale")],
                        help_text="Solo per il gas. Lascia vuoto se il prezzo vale per tutte le categorie.",
                        max_length=20,
                        verbose_name="classe di accisa",
                    ),
                ),
                (
                    "value",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        max_digits=38,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="valore, IVA esclusa",
                    ),
                ),
                ("source", models.CharField(max_length=300, verbose_name="fonte")),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "prezzo dichiarato",
                "verbose_name_plural": "prezzi dichiarati",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="tariffs_declaredprice_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Driver",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("network", models.CharField(max_length=40, verbose_name="rete")),
                ("category", models.CharField(max_length=40, verbose_name="categoria")),
                ("month", registers.ledger.columns.MonthField(verbose_name="mese")),
                ("contract_type", models.CharField(max_length=60, verbose_name="tipologia")),
                ("charge", models.CharField(max_length=60, verbose_name="voce")),
                (
                    "quantity",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="quantità"),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "quantità",
                "verbose_name_plural": "quantità",
                "abstract": False,
                "indexes": [
                    models.Index(fields=["operator", "month", "network", "category", "id"], name="driver_revisions")
                ],
                "constraints": [registers.ledger.append_only.AppendOnly(name="tariffs_driver_append_only")],
            },
        ),
        migrations.CreateModel(
            name="GrantedCoefficient",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("network", models.CharField(max_length=40, verbose_name="rete")),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno",
                    ),
                ),
                (
                    "coefficient",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        max_digits=38,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("2")),
                        ],
                        verbose_name="coefficiente",
                    ),
                ),
                ("decision", models.CharField(max_length=300, verbose_name="provvedimento")),
                (
                    "decision_sha256",
                    models.CharField(blank=True, editable=False, max_length=64, verbose_name="copia del provvedimento"),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "coefficiente concesso",
                "verbose_name_plural": "coefficienti concessi",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="tariffs_grantedcoefficient_append_only")],
            },
        ),
        migrations.CreateModel(
            name="IndexValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "name",
                    models.CharField(
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[^\\W\\d]\\w*\\Z",
                                "Un nome inizia con una lettera e contiene solo lettere, cifre e «_».",
                            )
                        ],
                        verbose_name="indice",
                    ),
                ),
                ("month", registers.ledger.columns.MonthField(verbose_name="mese")),
                ("value", registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="valore")),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="unità")),
                (
                    "raw_gas",
                    models.BooleanField(default=False, verbose_name="quotazione della materia prima gas (art. 7.2)"),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.entry",
                        verbose_name="registrazione",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
            ],
            options={
                "verbose_name": "valore di un indice",
                "verbose_name_plural": "valori degli indici",
                "abstract": False,
                "indexes": [models.Index(fields=["operator", "name", "month", "id"], name="index_value_revisions")],
                "constraints": [registers.ledger.append_only.AppendOnly(name="tariffs_indexvalue_append_only")],
            },
        ),
        migrations.AddIndex(
            model_name="marketvalue",
            index=models.Index(fields=["series", "first_month", "zone", "user_class"], name="market_value_revisions"),
        ),
        migrations.AddConstraint(
            model_name="marketvalue",
            constraint=registers.ledger.append_only.AppendOnly(name="tariffs_marketvalue_append_only"),
        ),
        migrations.AddConstraint(
            model_name="marketconfirmation",
            constraint=registers.ledger.append_only.AppendOnly(name="tariffs_marketconfirmation_append_only"),
        ),
        migrations.AddConstraint(
            model_name="operatorreadings",
            constraint=registers.ledger.append_only.AppendOnly(name="tariffs_operatorreadings_append_only"),
        ),
        migrations.AddConstraint(
            model_name="ruleset",
            constraint=registers.ledger.append_only.AppendOnly(name="tariffs_ruleset_append_only"),
        ),
        migrations.AddConstraint(
            model_name="safeguardchoice",
            constraint=registers.ledger.append_only.AppendOnly(name="tariffs_safeguardchoice_append_only"),
        ),
        migrations.AddConstraint(
            model_name="term",
            constraint=registers.ledger.append_only.AppendOnly(name="tariffs_term_append_only"),
        ),
    ]
