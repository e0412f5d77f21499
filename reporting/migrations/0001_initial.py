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
        ("registers", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Subscription",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kinds", models.JSONField(verbose_name="avvisi scelti")),
                ("language", models.CharField(max_length=10, verbose_name="lingua")),
                (
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registers.operator",
                        verbose_name="esercente",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="utente",
                    ),
                ),
            ],
            options={
                "verbose_name": "scelta degli avvisi",
                "verbose_name_plural": "scelte degli avvisi",
            },
        ),
        migrations.CreateModel(
            name="SentAlert",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("forecast", "la previsione di fine anno supera il vincolo"),
                            ("sealed", "un valore cambia un anno già sigillato"),
                            ("missing", "mancano calore e ricavi di un mese"),
                            ("deadline", "si avvicina il termine della comunicazione annuale"),
                        ],
                        max_length=10,
                        verbose_name="tipo",
                    ),
                ),
                ("key", models.CharField(max_length=100, verbose_name="evento")),
                ("sent_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="data e ora")),
                (
                    "subscription",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sent",
                        to="reporting.subscription",
                        verbose_name="destinatario",
                    ),
                ),
            ],
            options={
                "verbose_name": "avviso inviato",
                "verbose_name_plural": "avvisi inviati",
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=60, verbose_name="nome")),
                ("sha256", models.CharField(editable=False, max_length=64, unique=True, verbose_name="SHA-256")),
                ("read_only", models.BooleanField(default=True, verbose_name="sola lettura")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="creato il")),
                ("last_used_at", models.DateTimeField(editable=False, null=True, verbose_name="ultimo uso")),
                ("revoked_at", models.DateTimeField(editable=False, null=True, verbose_name="revocato il")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="utente",
                    ),
                ),
            ],
            options={
                "verbose_name": "token dell’API",
                "verbose_name_plural": "token dell’API",
            },
        ),
        migrations.CreateModel(
            name="VerificationRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("time", models.DateTimeField(verbose_name="data e ora")),
                ("faults", models.JSONField(verbose_name="anomalie")),
                ("receipts", models.JSONField(verbose_name="ricevute")),
            ],
            options={
                "verbose_name": "verifica automatica",
                "verbose_name_plural": "verifiche automatiche",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="reporting_verificationrun_append_only")],
            },
        ),
        migrations.CreateModel(
            name="AnsweredRequest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=255, verbose_name="chiave")),
                ("request_sha256", models.CharField(max_length=64, verbose_name="impronta della richiesta")),
                ("answer", models.TextField(verbose_name="risposta")),
                (
                    "answered_at",
                    models.DateTimeField(db_index=True, default=django.utils.timezone.now, verbose_name="data e ora"),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="utente",
                    ),
                ),
            ],
            options={
                "verbose_name": "richiesta già eseguita",
                "verbose_name_plural": "richieste già eseguite",
                "constraints": [models.UniqueConstraint(fields=("user", "key"), name="one_answer_per_key")],
            },
        ),
        migrations.CreateModel(
            name="CapEffect",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operator", models.CharField(max_length=11, verbose_name="esercente")),
                ("moves", models.JSONField(verbose_name="variazioni")),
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
                "verbose_name": "effetto sul vincolo",
                "verbose_name_plural": "effetti sul vincolo",
                "constraints": [models.UniqueConstraint(fields=("operator", "entry"), name="one_effect_an_entry")],
            },
        ),
        migrations.CreateModel(
            name="Deduction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "excess_year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno dell’eccedenza",
                    ),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1990),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                        verbose_name="anno del vincolo da ridurre",
                    ),
                ),
                (
                    "amount_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24,
                        max_digits=38,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="importo (€)",
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        help_text="Su che cosa si fonda questa detrazione.",
                        max_length=300,
                        verbose_name="provvedimento o motivazione",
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
                "verbose_name": "detrazione di un’eccedenza",
                "verbose_name_plural": "detrazioni delle eccedenze",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="reporting_deduction_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Filing",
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
                ("number", models.PositiveSmallIntegerField(verbose_name="numero della rettifica")),
                ("filed_on", models.DateField(verbose_name="data di invio")),
                ("protocol", models.CharField(max_length=100, verbose_name="numero di protocollo")),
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
                "verbose_name": "invio all’Autorità",
                "verbose_name_plural": "invii all’Autorità",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="reporting_filing_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Publication",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("withdrawn", models.BooleanField(default=False, editable=False, verbose_name="annullato")),
                (
                    "fingerprint",
                    models.CharField(blank=True, editable=False, max_length=16, verbose_name="impronta della riga"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("price_sheet", "listino"), ("safeguard_notice", "avviso di salvaguardia")],
                        max_length=20,
                        verbose_name="tipo",
                    ),
                ),
                ("network", models.CharField(blank=True, max_length=40, verbose_name="rete")),
                ("first_month", registers.ledger.columns.MonthField(verbose_name="dal")),
                ("last_month", registers.ledger.columns.MonthField(verbose_name="al")),
                ("content", models.JSONField(verbose_name="contenuto")),
                ("pdf_sha256", models.CharField(max_length=64, verbose_name="PDF pubblicato")),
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
                "verbose_name": "pubblicazione",
                "verbose_name_plural": "pubblicazioni",
                "abstract": False,
                "constraints": [registers.ledger.append_only.AppendOnly(name="reporting_publication_append_only")],
            },
        ),
        migrations.CreateModel(
            name="Submission",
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
                ("number", models.PositiveSmallIntegerField(verbose_name="numero della rettifica")),
                ("operator_name", models.CharField(max_length=200, verbose_name="ragione sociale")),
                ("in_scope", models.BooleanField(default=True, verbose_name="soggetto al metodo")),
                ("safeguard", models.BooleanField(default=False, verbose_name="clausola di salvaguardia")),
                (
                    "revenue_eur",
                    registers.ledger.columns.ExactField(decimal_places=24, max_digits=38, verbose_name="ricavi (€)"),
                ),
                (
                    "cap_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="vincolo applicato (€)"
                    ),
                ),
                (
                    "deductions_eur",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="detrazioni (€)"
                    ),
                ),
                (
                    "heat_mwh",
                    registers.ledger.columns.ExactField(
                        decimal_places=24, max_digits=38, verbose_name="calore erogato e fatturato (MWh)"
                    ),
                ),
                (
                    "invoiced_heat_mwh",
                    registers.ledger.columns.ExactField(
                        blank=True,
                        decimal_places=24,
                        max_digits=38,
                        null=True,
                        verbose_name="calore nelle fatture collegate (MWh)",
                    ),
                ),
                (
                    "invoiced_revenue_eur",
                    registers.ledger.columns.ExactField(
                        blank=True,
                        decimal_places=24,
                        max_digits=38,
                        null=True,
                        verbose_name="ricavi nelle fatture collegate (€)",
                    ),
                ),
                ("networks", models.JSONField(verbose_name="reti")),
                ("months_sha256", models.CharField(max_length=64, verbose_name="impronta del dettaglio mensile")),
                (
                    "review_sha256",
                    models.CharField(max_length=64, verbose_name="impronta di quanto è stato controllato"),
                ),
                ("acknowledged", models.JSONField(blank=True, verbose_name="punti accettati")),
                ("receipt", models.JSONField(verbose_name="ricevuta")),
                ("pdf_sha256", models.CharField(max_length=64, verbose_name="impronta del PDF")),
                ("xlsx_sha256", models.CharField(max_length=64, verbose_name="impronta del file XLSX")),
                ("csv_sha256", models.CharField(max_length=64, verbose_name="impronta del file CSV")),
                ("json_sha256", models.CharField(max_length=64, verbose_name="impronta del file JSON")),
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
                "verbose_name": "comunicazione sigillata",
                "verbose_name_plural": "comunicazioni sigillate",
                "abstract": False,
                "constraints": [
                    registers.ledger.append_only.AppendOnly(name="reporting_submission_append_only"),
                    models.UniqueConstraint(fields=("operator", "year", "number"), name="a_version_is_sealed_once"),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="subscription",
            constraint=models.UniqueConstraint(fields=("user", "operator"), name="one_subscription_per_operator"),
        ),
        migrations.AddConstraint(
            model_name="sentalert",
            constraint=models.UniqueConstraint(fields=("subscription", "kind", "key"), name="one_alert_per_event"),
        ),
    ]
