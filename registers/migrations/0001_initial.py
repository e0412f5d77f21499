from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import registers.ledger.append_only
import registers.ledger.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("chain", models.CharField(max_length=11, verbose_name="catena")),
                ("number", models.PositiveBigIntegerField(verbose_name="numero")),
                ("format", models.PositiveSmallIntegerField(default=1, verbose_name="formato")),
                ("recorded_at", models.DateTimeField(verbose_name="data e ora")),
                ("author", models.CharField(max_length=254, verbose_name="autore")),
                ("action", models.CharField(max_length=40, verbose_name="operazione")),
                ("reason", models.TextField(blank=True, verbose_name="motivo")),
                ("content", models.JSONField(verbose_name="contenuto")),
                ("previous_hash", models.CharField(max_length=64, verbose_name="impronta precedente")),
                ("hash", models.CharField(max_length=64, verbose_name="impronta")),
            ],
            options={
                "verbose_name": "registrazione",
                "verbose_name_plural": "registrazioni",
                "abstract": False,
                "constraints": [
                    registers.ledger.append_only.AppendOnly(name="registers_entry_append_only"),
                    models.UniqueConstraint(fields=("chain", "number"), name="one_entry_per_place_in_a_chain"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Operator",
            fields=[
                ("vat", models.CharField(max_length=11, primary_key=True, serialize=False, verbose_name="partita IVA")),
            ],
            options={
                "verbose_name": "esercente",
                "verbose_name_plural": "esercenti",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_operator_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Network",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[^\\s\\x00-\\x1f]([^\\x00-\\x1f]*[^\\s\\x00-\\x1f])?\\Z",
                                "Un codice sta su una sola riga e non inizia né finisce con uno spazio.",
                            )
                        ],
                        verbose_name="codice ATT",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="nome")),
                ("territory", models.CharField(max_length=80, verbose_name="territorio")),
                (
                    "area",
                    models.CharField(
                        choices=[("metanizzata", "metanizzata"), ("non metanizzata", "non metanizzata")],
                        default="metanizzata",
                        max_length=20,
                        verbose_name="area",
                    ),
                ),
                (
                    "pcs_gj_smc",
                    registers.ledger.columns.ExactField(
                        blank=True,
                        decimal_places=24,
                        help_text="Lascia vuoto per usare il potere calorifico di riferimento.",
                        max_digits=38,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.02")),
                            django.core.validators.MaxValueValidator(Decimal("0.06")),
                        ],
                        verbose_name="PCS locale (GJ/Smc)",
                    ),
                ),
                ("excluded", models.BooleanField(default=False, verbose_name="esclusa dalla regolazione (art. 2.3)")),
                (
                    "valid_from",
                    registers.ledger.columns.MonthField(
                        help_text="I mesi precedenti restano come sono.", verbose_name="dal"
                    ),
                ),
                (
                    "valid_to",
                    registers.ledger.columns.MonthField(blank=True, null=True, verbose_name="ultimo mese di servizio"),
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
                "verbose_name": "rete",
                "verbose_name_plural": "reti",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_network_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Grant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("email", models.EmailField(max_length=254, verbose_name="e-mail")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("clerk", "addetto"),
                            ("manager", "responsabile"),
                            ("auditor", "revisore"),
                            ("regulator", "regolatore"),
                            ("administrator", "amministratore"),
                        ],
                        max_length=20,
                        verbose_name="ruolo",
                    ),
                ),
                ("until", models.DateField(blank=True, null=True, verbose_name="fino al")),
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
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="utente",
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
                "verbose_name": "ruolo assegnato",
                "verbose_name_plural": "ruoli assegnati",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_grant_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Category",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[^\\s\\x00-\\x1f]([^\\x00-\\x1f]*[^\\s\\x00-\\x1f])?\\Z",
                                "Un codice sta su una sola riga e non inizia né finisce con uno spazio.",
                            )
                        ],
                        verbose_name="codice",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="nome")),
                (
                    "heat_vat",
                    models.CharField(
                        choices=[("agevolata", "agevolata"), ("ordinaria", "ordinaria")],
                        max_length=20,
                        verbose_name="IVA sul calore",
                    ),
                ),
                (
                    "gas_excise",
                    models.CharField(
                        choices=[("civile", "civile"), ("industriale", "industriale")],
                        help_text="Uffici e scuole pagano l’IVA ordinaria sul calore, ma l’accisa civile sul gas.",
                        max_length=20,
                        verbose_name="accisa sul gas",
                    ),
                ),
                (
                    "metering",
                    models.CharField(
                        choices=[("a monte", "a monte"), ("a valle", "a valle")],
                        help_text="Dove sta il contatore rispetto allo scambiatore.",
                        max_length=20,
                        verbose_name="misura",
                    ),
                ),
                (
                    "gas_vat_percent",
                    registers.ledger.columns.ExactField(
                        blank=True,
                        decimal_places=24,
                        help_text="Lascia vuoto per usare l’aliquota dei valori di mercato.",
                        max_digits=38,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="IVA sul gas (%)",
                    ),
                ),
                (
                    "valid_from",
                    registers.ledger.columns.MonthField(
                        blank=True, help_text="Lascia vuoto se vale da sempre.", null=True, verbose_name="dal"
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
                "verbose_name": "categoria",
                "verbose_name_plural": "categorie",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_category_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("sha256", models.CharField(db_index=True, max_length=64, verbose_name="SHA-256")),
                ("name", models.CharField(max_length=255, verbose_name="nome del file")),
                ("size", models.PositiveBigIntegerField(verbose_name="dimensione in byte")),
                ("subject_table", models.CharField(blank=True, max_length=100, verbose_name="tabella del valore")),
                ("subject_id", models.BigIntegerField(blank=True, null=True, verbose_name="revisione del valore")),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno",
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=500, verbose_name="nota")),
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
                "verbose_name": "documento",
                "verbose_name_plural": "documenti",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_attachment_append_only")],
            },
        ),
        migrations.CreateModel(
            name="AccessEvent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "time",
                    models.DateTimeField(db_index=True, default=django.utils.timezone.now, verbose_name="data e ora"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("login", "accesso"),
                            ("login_failed", "accesso non riuscito"),
                            ("download", "scaricamento"),
                        ],
                        max_length=20,
                        verbose_name="evento",
                    ),
                ),
                ("author", models.CharField(max_length=254, verbose_name="utente")),
                ("detail", models.CharField(blank=True, max_length=300, verbose_name="dettaglio")),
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
                "verbose_name": "accesso o scaricamento",
                "verbose_name_plural": "accessi e scaricamenti",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_accessevent_append_only")],
            },
        ),
        migrations.CreateModel(
            name="OperatorProfile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("name", models.CharField(max_length=200, verbose_name="ragione sociale")),
                (
                    "power_mw",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        help_text="Calcolata secondo il TUD. Decide se il metodo si applica (art. 2.2).",
                        max_digits=38,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="potenza convenzionale (MW)",
                    ),
                ),
                (
                    "valid_from",
                    registers.ledger.columns.MonthField(
                        blank=True, help_text="Lascia vuoto se vale da sempre.", null=True, verbose_name="dal"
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
                "verbose_name": "anagrafica dell’esercente",
                "verbose_name_plural": "anagrafiche degli esercenti",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_operatorprofile_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Production",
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
                        help_text="Serve al calcolo dell’anno successivo.",
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno di produzione",
                    ),
                ),
                (
                    "gas_mwh",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        max_digits=38,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energia da gas (MWh)",
                    ),
                ),
                (
                    "total_mwh",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        max_digits=38,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="energia totale immessa (MWh)",
                    ),
                ),
                (
                    "emissions_kg_mwh",
                    registers.ledger.columns.ExactField(
                        blank=True,
                        decimal_places=24,
                        help_text="CO₂ della rete. Serve per gli anni con la componente ambientale.",
                        max_digits=38,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="emissioni certificate (kg/MWh)",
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
                "verbose_name": "produzione",
                "verbose_name_plural": "produzione",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_production_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Territory",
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
                        max_length=80,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[^\\s\\x00-\\x1f]([^\\x00-\\x1f]*[^\\s\\x00-\\x1f])?\\Z",
                                "Un codice sta su una sola riga e non inizia né finisce con uno spazio.",
                            )
                        ],
                        verbose_name="territorio",
                    ),
                ),
                ("region", models.CharField(max_length=80, verbose_name="regione")),
                ("gas_area", models.CharField(max_length=80, verbose_name="ambito tariffario")),
                ("excise_zone", models.CharField(max_length=80, verbose_name="zona di accisa")),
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
                "verbose_name": "territorio",
                "verbose_name_plural": "territori",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_territory_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Volume",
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
                (
                    "heat_mwh",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="calore (MWh)"),
                ),
                (
                    "revenue_eur",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="ricavi (€)"),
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
                "verbose_name": "calore e ricavi",
                "verbose_name_plural": "calore e ricavi",
                "abstract": False,
                "indexes": [
                    models.Index(fields=["operator", "month", "network", "category", "id"], name="volume_revisions")
                ],
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_volume_append_only")],
            },
        ),
    ]
