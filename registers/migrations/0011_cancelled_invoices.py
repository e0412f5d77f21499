from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("registers", "0010_single_sign_on"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="invoice",
            name="invoices_by_transmission",
        ),
        migrations.RemoveIndex(
            model_name="invoice",
            name="invoices_by_corrected",
        ),
        migrations.AlterField(
            model_name="bucket",
            name="reason",
            field=models.CharField(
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
                    ("informative", "righe informative, senza importo"),
                    ("no_line_rule", "riga senza regola"),
                    ("no_point", "utenza senza rete e categoria"),
                    ("no_period", "riga senza periodo di fornitura"),
                    ("unknown_unit", "unità di misura sconosciuta"),
                    ("power_unit", "potenza segnata come energia"),
                    ("summary_gap", "le righe non tornano con il riepilogo"),
                    ("review", "tipo di documento da esaminare"),
                    ("currency", "valuta diversa dall’euro"),
                    ("conflict", "stesso numero, altro contenuto"),
                    ("unsettled", "storno o ricalcolo di cui non si ricava il calore"),
                    ("no_quantity", "energia senza kWh"),
                    ("free_heat", "kWh senza importo"),
                    ("refused", "rifiutata dall’ente pubblico, né riemessa né stornata"),
                    ("unclear_notice", "due invii con lo stesso nome, uno scartato"),
                    ("idle_credit", "nota di credito su una fattura che non conta"),
                    ("twin", "probabile doppione di un altro documento"),
                    ("cancelled", "annullata in un’estrazione del gestionale"),
                    ("group_member", "gruppo IVA: il codice fiscale non dice chi l’ha emessa"),
                ],
                max_length=20,
                verbose_name="motivo",
            ),
        ),
        migrations.AlterField(
            model_name="memberoutcome",
            name="status",
            field=models.CharField(
                choices=[
                    ("new", "documenti nuovi"),
                    ("duplicate", "già presenti"),
                    ("conflict", "stesso numero, altro contenuto"),
                    ("cancelled", "annullate nel gestionale"),
                    ("notice", "notifiche di scarto"),
                    ("not_invoice", "non fatture"),
                    ("error", "non leggibili"),
                ],
                max_length=12,
                verbose_name="esito",
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                condition=models.Q(("transmission__gt", "")),
                fields=["operator", "transmission"],
                name="invoices_sent_as",
            ),
        ),
    ]
