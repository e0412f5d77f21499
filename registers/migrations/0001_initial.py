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
            name="CacheEntry",
            fields=[
                ("cache_key", models.CharField(max_length=255, primary_key=True, serialize=False)),
                ("value", models.TextField()),
                ("expires", models.DateTimeField(db_index=True)),
            ],
            options={
                "db_table": "registers_cache",
            },
        ),
        migrations.CreateModel(
            name="Reallocation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operator", models.CharField(max_length=11, verbose_name="esercente")),
                ("needles", models.JSONField(null=True, verbose_name="parole da cercare")),
                ("after", models.BigIntegerField(default=0, verbose_name="ultima fattura rielaborata")),
            ],
            options={
                "verbose_name": "riattribuzione in attesa",
                "verbose_name_plural": "riattribuzioni in attesa",
            },
        ),
        migrations.CreateModel(
            name="Bucket",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operator", models.CharField(max_length=11, verbose_name="esercente")),
                ("month", registers.ledger.columns.MonthField(verbose_name="mese")),
                (
                    "outcome",
                    models.CharField(
                        choices=[("allocated", "attribuito"), ("excluded", "escluso"), ("waiting", "in attesa")],
                        max_length=10,
                        verbose_name="esito",
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("tax_credit", "credito d’imposta"),
                            ("stamp_duty", "imposta di bollo"),
                            ("interest", "interessi"),
                            ("connection", "allacciamenti"),
                            ("other", "altre voci, non ricavi del calore"),
                            ("rounding", "arrotondamenti tra righe e riepilogo"),
                            ("not_revenue", "autofatture e integrazioni"),
                            ("other_seller", "documenti di un altro cedente"),
                            ("rejected", "documenti scartati"),
                            ("decision", "documenti esclusi con una decisione"),
                            ("no_line_rule", "riga senza regola"),
                            ("no_point", "utenza senza rete e categoria"),
                            ("no_period", "riga senza periodo di fornitura"),
                            ("unknown_unit", "unità di misura sconosciuta"),
                            ("power_unit", "potenza segnata come energia"),
                            ("summary_gap", "le righe non tornano con il riepilogo"),
                            ("review", "tipo di documento da esaminare"),
                            ("currency", "valuta diversa dall’euro"),
                            ("conflict", "stesso numero, altro contenuto"),
                        ],
                        max_length=20,
                        verbose_name="motivo",
                    ),
                ),
                ("network", models.CharField(blank=True, max_length=40, verbose_name="rete")),
                ("category", models.CharField(blank=True, max_length=40, verbose_name="categoria")),
                ("contract_type", models.CharField(blank=True, max_length=60, verbose_name="tipologia")),
                ("charge", models.CharField(blank=True, max_length=60, verbose_name="voce")),
                ("likeness", models.TextField(blank=True, verbose_name="gruppo")),
                (
                    "amount_eur",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="importo (€)"),
                ),
                (
                    "heat_kwh",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="calore (kWh)"),
                ),
                (
                    "quantity",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="quantità"),
                ),
                ("lines", models.BigIntegerField(verbose_name="righe")),
                ("shares", models.BigIntegerField(verbose_name="documenti")),
            ],
            options={
                "verbose_name": "totale fatturato",
                "verbose_name_plural": "totali fatturati",
                "constraints": [
                    models.UniqueConstraint(
                        fields=(
                            "operator",
                            "month",
                            "outcome",
                            "reason",
                            "network",
                            "category",
                            "contract_type",
                            "charge",
                            "likeness",
                        ),
                        name="one_bucket_per_heading",
                    )
                ],
            },
        ),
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
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("salt", models.CharField(blank=True, editable=False, max_length=32, verbose_name="sale")),
                (
                    "private_digest",
                    models.CharField(
                        blank=True, editable=False, max_length=64, verbose_name="impronta dei dati riservati"
                    ),
                ),
                ("source", models.CharField(max_length=64, verbose_name="SHA-256 del file importato")),
                ("location", models.CharField(blank=True, max_length=60, verbose_name="posizione nel file")),
                ("transmission", models.CharField(blank=True, max_length=300, verbose_name="nome di trasmissione")),
                ("seller", models.CharField(max_length=30, verbose_name="cedente")),
                ("year", models.PositiveSmallIntegerField(verbose_name="anno")),
                ("number", models.CharField(max_length=60, verbose_name="numero")),
                ("credit_note", models.BooleanField(verbose_name="nota di credito")),
                ("copy", models.PositiveIntegerField(verbose_name="esemplare")),
                ("type", models.CharField(max_length=10, verbose_name="tipo di documento")),
                (
                    "format",
                    models.CharField(
                        choices=[
                            ("ordinary", "fattura elettronica"),
                            ("simplified", "fattura semplificata"),
                            ("table", "tabella del gestionale"),
                        ],
                        max_length=10,
                        verbose_name="formato",
                    ),
                ),
                ("issued_on", models.DateField(verbose_name="data")),
                (
                    "amount_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="imponibile, come scritto (€)"
                    ),
                ),
                ("signed", models.BooleanField(verbose_name="firmata")),
                ("first_day", models.DateField(blank=True, null=True, verbose_name="inizio della fornitura")),
                ("last_day", models.DateField(blank=True, null=True, verbose_name="fine della fornitura")),
                ("corrects", models.CharField(blank=True, max_length=60, verbose_name="fattura rettificata")),
                ("file_name", models.CharField(max_length=1000, verbose_name="nome del file")),
                ("content_hash", models.CharField(max_length=64, verbose_name="impronta del contenuto")),
                ("content", models.TextField(verbose_name="contenuto")),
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
            ],
            options={
                "verbose_name": "fattura",
                "verbose_name_plural": "fatture",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InvoiceFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("salt", models.CharField(blank=True, editable=False, max_length=32, verbose_name="sale")),
                (
                    "private_digest",
                    models.CharField(
                        blank=True, editable=False, max_length=64, verbose_name="impronta dei dati riservati"
                    ),
                ),
                ("sha256", models.CharField(db_index=True, max_length=64, verbose_name="SHA-256")),
                ("name", models.CharField(max_length=255, verbose_name="nome del file")),
                ("size", models.PositiveBigIntegerField(verbose_name="dimensione in byte")),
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
            ],
            options={
                "verbose_name": "file di fatture",
                "verbose_name_plural": "file di fatture",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ImportJob",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operator", models.CharField(max_length=11, verbose_name="esercente")),
                ("name", models.CharField(max_length=255, verbose_name="nome del file")),
                ("author", models.CharField(max_length=254, verbose_name="autore")),
                ("reason", models.TextField(blank=True, verbose_name="motivo")),
                ("staged", models.PositiveIntegerField(default=0, verbose_name="documenti della tabella")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="data e ora")),
                ("finished_at", models.DateTimeField(blank=True, null=True, verbose_name="conclusa il")),
                ("done", models.PositiveIntegerField(default=0, verbose_name="file letti")),
                ("percent", models.PositiveSmallIntegerField(default=0, verbose_name="avanzamento (%)")),
                ("counts", models.JSONField(blank=True, default=dict, verbose_name="esiti")),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.invoicefile",
                        verbose_name="file",
                    ),
                ),
            ],
            options={
                "verbose_name": "importazione di fatture",
                "verbose_name_plural": "importazioni di fatture",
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
        migrations.AddField(
            model_name="invoicefile",
            name="operator",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="registers.operator",
                verbose_name="esercente",
            ),
        ),
        migrations.CreateModel(
            name="InvoiceDecision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("counts", models.BooleanField(verbose_name="conta nei ricavi")),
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
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.invoice",
                        verbose_name="fattura",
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
                "verbose_name": "decisione su una fattura",
                "verbose_name_plural": "decisioni sulle fatture",
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="invoice",
            name="operator",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="registers.operator",
                verbose_name="esercente",
            ),
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("token_hash", models.CharField(editable=False, max_length=64, unique=True)),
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
                ("expires_at", models.DateTimeField(verbose_name="scadenza dell’invito")),
                (
                    "inviter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="autore",
                    ),
                ),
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
                "verbose_name": "invito",
                "verbose_name_plural": "inviti",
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
            },
        ),
        migrations.CreateModel(
            name="FindingReply",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("finding", models.PositiveIntegerField(verbose_name="numero del rilievo")),
                ("number", models.PositiveIntegerField(verbose_name="numero")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("answer", "risposta dell’esercente"),
                            ("follow_up", "replica del revisore"),
                            ("closure", "chiusura del revisore"),
                        ],
                        max_length=20,
                        verbose_name="tipo",
                    ),
                ),
                (
                    "text",
                    models.TextField(
                        blank=True, validators=[django.core.validators.MaxLengthValidator(10000)], verbose_name="testo"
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
                "verbose_name": "risposta a un rilievo",
                "verbose_name_plural": "risposte ai rilievi",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("number", models.PositiveIntegerField(verbose_name="numero")),
                ("title", models.CharField(max_length=200, verbose_name="oggetto")),
                (
                    "text",
                    models.TextField(
                        validators=[django.core.validators.MaxLengthValidator(10000)], verbose_name="testo"
                    ),
                ),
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
                ("subject_table", models.CharField(blank=True, max_length=100, verbose_name="tabella del valore")),
                ("subject_id", models.BigIntegerField(blank=True, null=True, verbose_name="revisione del valore")),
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
                "verbose_name": "rilievo",
                "verbose_name_plural": "rilievi",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Explanation",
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
                    "heat_gap_mwh",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="differenza di calore (MWh)"
                    ),
                ),
                (
                    "revenue_gap_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="differenza di ricavi (€)"
                    ),
                ),
                ("note", models.CharField(max_length=1000, verbose_name="spiegazione")),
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
                "verbose_name": "spiegazione di una differenza",
                "verbose_name_plural": "spiegazioni delle differenze",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ColumnMapping",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("name", models.CharField(max_length=80, verbose_name="nome del tracciato")),
                ("headings", models.JSONField(verbose_name="intestazioni")),
                (
                    "decimal_mark",
                    models.CharField(
                        blank=True,
                        choices=[(",", "virgola"), (".", "punto")],
                        help_text="Serve solo se il file lo lascia in dubbio.",
                        max_length=1,
                        verbose_name="separatore dei decimali",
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
                "verbose_name": "tracciato del gestionale",
                "verbose_name_plural": "tracciati del gestionale",
                "abstract": False,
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
                            ("invitation", "invito"),
                            ("password_set", "nuova password"),
                            ("two_factor_on", "verifica in due passaggi attivata"),
                            ("two_factor_off", "verifica in due passaggi disattivata"),
                            ("access_reset", "accesso reimpostato"),
                            ("deactivation", "utente disattivato"),
                            ("reactivation", "utente riattivato"),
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
            },
        ),
        migrations.CreateModel(
            name="PointRule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("network", models.CharField(max_length=40, verbose_name="rete")),
                ("salt", models.CharField(blank=True, editable=False, max_length=32, verbose_name="sale")),
                (
                    "private_digest",
                    models.CharField(
                        blank=True, editable=False, max_length=64, verbose_name="impronta dei dati riservati"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="Con * alla fine vale per tutti i codici che iniziano così; * da solo vale per tutte le righe.",
                        max_length=100,
                        verbose_name="codice dell’utenza o del cliente",
                    ),
                ),
                (
                    "field_name",
                    models.CharField(
                        choices=[
                            ("any", "in qualunque campo, tranne la descrizione"),
                            ("data", "altri dati gestionali"),
                            ("article", "codice articolo"),
                            ("contract", "numero di contratto"),
                            ("reference", "riferimento amministrazione"),
                            ("customer", "codice del cliente"),
                            ("description", "descrizione"),
                        ],
                        default="any",
                        max_length=12,
                        verbose_name="dove si trova",
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        blank=True,
                        help_text="Il tipo di dato o di codice articolo, per esempio UTENZA. Lascia vuoto per accettarli tutti.",
                        max_length=60,
                        verbose_name="etichetta",
                    ),
                ),
                (
                    "vat_percent",
                    registers.ledger.columns.ExactField(
                        blank=True,
                        decimal_places=24,
                        help_text="Lascia vuoto per qualunque aliquota.",
                        max_digits=38,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="solo con aliquota IVA (%)",
                    ),
                ),
                ("category", models.CharField(max_length=40, verbose_name="categoria")),
                ("contract_type", models.CharField(blank=True, max_length=60, verbose_name="tipologia di contratto")),
                (
                    "valid_from",
                    registers.ledger.columns.MonthField(
                        blank=True,
                        help_text="Mese di erogazione. Lascia vuoto se vale da sempre.",
                        null=True,
                        verbose_name="dal",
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
                "verbose_name": "regola di un’utenza",
                "verbose_name_plural": "regole delle utenze",
                "abstract": False,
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
            },
        ),
        migrations.CreateModel(
            name="Rejection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("salt", models.CharField(blank=True, editable=False, max_length=32, verbose_name="sale")),
                (
                    "private_digest",
                    models.CharField(
                        blank=True, editable=False, max_length=64, verbose_name="impronta dei dati riservati"
                    ),
                ),
                ("source", models.CharField(max_length=64, verbose_name="SHA-256 del file importato")),
                ("location", models.CharField(blank=True, max_length=60, verbose_name="posizione nel file")),
                ("transmission", models.CharField(blank=True, max_length=300, verbose_name="nome di trasmissione")),
                ("sdi_id", models.CharField(blank=True, max_length=40, verbose_name="identificativo SdI")),
                ("codes", models.CharField(blank=True, max_length=200, verbose_name="codici di errore")),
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
                "verbose_name": "notifica di scarto",
                "verbose_name_plural": "notifiche di scarto",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Share",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("parts", models.TextField(verbose_name="righe")),
                (
                    "bucket",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registers.bucket",
                        verbose_name="totale",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="registers.invoice",
                        verbose_name="fattura",
                    ),
                ),
            ],
            options={
                "verbose_name": "quota di una fattura",
                "verbose_name_plural": "quote delle fatture",
            },
        ),
        migrations.CreateModel(
            name="StagedLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("document", models.PositiveIntegerField(verbose_name="documento")),
                ("content", models.TextField(verbose_name="contenuto")),
                (
                    "job",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.importjob",
                        verbose_name="importazione",
                    ),
                ),
            ],
            options={
                "verbose_name": "riga da importare",
                "verbose_name_plural": "righe da importare",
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
            },
        ),
        migrations.CreateModel(
            name="UnitRule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="Lascia vuoto per le righe che non la indicano.",
                        max_length=40,
                        verbose_name="unità di misura",
                    ),
                ),
                (
                    "kwh",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        help_text="Zero se la quantità non misura calore, come in un acconto a corpo.",
                        max_digits=38,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1000000000")),
                        ],
                        verbose_name="kWh in una unità",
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
                "verbose_name": "unità di misura delle fatture",
                "verbose_name_plural": "unità di misura delle fatture",
                "abstract": False,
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
            },
        ),
        migrations.CreateModel(
            name="MemberOutcome",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=1000, verbose_name="file")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("new", "documenti nuovi"),
                            ("duplicate", "già presenti"),
                            ("conflict", "stesso numero, altro contenuto"),
                            ("notice", "notifiche di scarto"),
                            ("not_invoice", "non fatture"),
                            ("error", "non leggibili"),
                        ],
                        max_length=12,
                        verbose_name="esito",
                    ),
                ),
                ("message", models.JSONField(null=True, verbose_name="dettaglio")),
                (
                    "invoice",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.invoice",
                        verbose_name="fattura",
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.importjob",
                        verbose_name="importazione",
                    ),
                ),
            ],
            options={
                "verbose_name": "esito di un file",
                "verbose_name_plural": "esiti dei file",
                "indexes": [models.Index(fields=["job", "status", "id"], name="outcomes_by_status")],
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
            name="MonthlyProfile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("number", models.PositiveSmallIntegerField(choices=[(1, "1")], default=1, verbose_name="profilo")),
                ("weights", models.JSONField(verbose_name="pesi mensili")),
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
                "verbose_name": "profilo mensile",
                "verbose_name_plural": "profili mensili",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_monthlyprofile_append_only")],
            },
        ),
        migrations.CreateModel(
            name="LoginPolicy",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "two_factor_required",
                    models.BooleanField(default=False, verbose_name="verifica in due passaggi obbligatoria"),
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
                "verbose_name": "regola di accesso",
                "verbose_name_plural": "regole di accesso",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_loginpolicy_append_only")],
            },
        ),
        migrations.CreateModel(
            name="LineRule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                ("salt", models.CharField(blank=True, editable=False, max_length=32, verbose_name="sale")),
                (
                    "private_digest",
                    models.CharField(
                        blank=True, editable=False, max_length=64, verbose_name="impronta dei dati riservati"
                    ),
                ),
                (
                    "text",
                    models.CharField(
                        blank=True,
                        help_text="La riga deve contenerle tutte, in qualunque ordine. Lascia vuoto per qualunque descrizione.",
                        max_length=200,
                        verbose_name="parole della descrizione",
                    ),
                ),
                (
                    "nothing_else",
                    models.BooleanField(
                        default=False,
                        help_text="Così «energia termica» non prende anche «credito d’imposta su energia termica».",
                        verbose_name="solo se la descrizione non dice altro, date e cifre a parte",
                    ),
                ),
                ("article", models.CharField(blank=True, max_length=100, verbose_name="solo con codice articolo")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="solo con unità di misura")),
                (
                    "summary_gap",
                    models.BooleanField(
                        default=False, verbose_name="vale per la differenza tra le righe e il riepilogo IVA"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("energy", "energia: conta come ricavo e come calore"),
                            ("component", "altra componente a consumo: solo ricavo"),
                            ("fixed", "quota fissa o di potenza: solo ricavo"),
                            ("tax_credit", "credito d’imposta: escluso"),
                            ("stamp_duty", "imposta di bollo: esclusa"),
                            ("interest", "interessi: esclusi"),
                            ("connection", "allacciamento: escluso"),
                            ("other", "altro, non ricavo del calore: escluso"),
                        ],
                        help_text="Se gli stessi kWh tornano su più componenti del prezzo, segnane come energia una sola.",
                        max_length=12,
                        verbose_name="natura",
                    ),
                ),
                (
                    "undated",
                    models.CharField(
                        choices=[
                            ("wait", "resta in attesa"),
                            ("elsewhere", "periodo della descrizione, delle altre righe o della fattura rettificata"),
                            ("issue_month", "mese della fattura"),
                            ("previous_month", "mese prima della fattura"),
                        ],
                        default="wait",
                        max_length=20,
                        verbose_name="se la riga non ha un periodo",
                    ),
                ),
                (
                    "spread",
                    models.CharField(
                        choices=[("days", "in proporzione ai giorni"), ("profile", "secondo il profilo mensile")],
                        default="days",
                        max_length=10,
                        verbose_name="se il periodo copre più mesi",
                    ),
                ),
                ("charges", models.JSONField(blank=True, default=dict, verbose_name="corrispettivi")),
                (
                    "standing_quantity",
                    models.BooleanField(
                        default=False,
                        verbose_name="la quantità vale per ogni mese del periodo (kW, utenze) e non va ripartita",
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
                "verbose_name": "regola di una riga",
                "verbose_name_plural": "regole delle righe",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="registers_linerule_append_only")],
            },
        ),
        migrations.AddConstraint(
            model_name="invoicefile",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_invoicefile_append_only"),
        ),
        migrations.AddConstraint(
            model_name="invoicedecision",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_invoicedecision_append_only"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["operator", "issued_on", "id"], name="invoices_by_date"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["operator", "transmission"], name="invoices_by_transmission"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["operator", "corrects"], name="invoices_by_corrected"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                condition=models.Q(
                    ("amount_eur__lt", 0), ("credit_note", True), models.Q(("format", "table"), _negated=True)
                ),
                fields=["operator", "issued_on"],
                name="invoices_in_doubt",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_invoice_append_only"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                fields=("operator", "number", "year", "seller", "credit_note", "copy"), name="one_row_per_invoice_copy"
            ),
        ),
        migrations.AddConstraint(
            model_name="grant",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_grant_append_only"),
        ),
        migrations.AddConstraint(
            model_name="findingreply",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_findingreply_append_only"),
        ),
        migrations.AddConstraint(
            model_name="finding",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_finding_append_only"),
        ),
        migrations.AddConstraint(
            model_name="explanation",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_explanation_append_only"),
        ),
        migrations.AddConstraint(
            model_name="columnmapping",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_columnmapping_append_only"),
        ),
        migrations.AddConstraint(
            model_name="category",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_category_append_only"),
        ),
        migrations.AddConstraint(
            model_name="attachment",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_attachment_append_only"),
        ),
        migrations.AddConstraint(
            model_name="accessevent",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_accessevent_append_only"),
        ),
        migrations.AddConstraint(
            model_name="operatorprofile",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_operatorprofile_append_only"),
        ),
        migrations.AddConstraint(
            model_name="pointrule",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_pointrule_append_only"),
        ),
        migrations.AddConstraint(
            model_name="production",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_production_append_only"),
        ),
        migrations.AddIndex(
            model_name="rejection",
            index=models.Index(fields=["operator", "transmission"], name="rejections_by_transmission"),
        ),
        migrations.AddConstraint(
            model_name="rejection",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_rejection_append_only"),
        ),
        migrations.AddIndex(
            model_name="share",
            index=models.Index(fields=["bucket", "invoice"], name="shares_by_bucket"),
        ),
        migrations.AddIndex(
            model_name="stagedline",
            index=models.Index(fields=["job", "document", "id"], name="staged_lines_by_document"),
        ),
        migrations.AddConstraint(
            model_name="territory",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_territory_append_only"),
        ),
        migrations.AddConstraint(
            model_name="unitrule",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_unitrule_append_only"),
        ),
        migrations.AddIndex(
            model_name="volume",
            index=models.Index(fields=["operator", "month", "network", "category", "id"], name="volume_revisions"),
        ),
        migrations.AddConstraint(
            model_name="volume",
            constraint=registers.ledger.append_only.AppendOnly(name="registers_volume_append_only"),
        ),
    ]
