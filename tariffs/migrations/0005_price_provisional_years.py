from datetime import date
from typing import Any

from django.db import migrations


def ask_for_results(apps: Any, _editor: Any) -> None:
    """Figures already entered for a year with no rule set had no results: now they have provisional ones."""
    with_rules = apps.get_model("tariffs", "RuleSet").objects.values("year")
    for model in (apps.get_model("registers", "Volume"), apps.get_model("tariffs", "Driver")):
        unpriced = model.objects.filter(month__gte=date(2027, 1, 1)).exclude(month__year__in=with_rules)
        if row := unpriced.order_by("month").first():
            requests = apps.get_model("tariffs", "Recompute").objects
            requests.create(entry_id=row.entry_id, first_month=row.month, carries_forward=False)


class Migration(migrations.Migration):
    dependencies = [
        ("tariffs", "0004_rule_formulas"),
    ]

    operations = [migrations.RunPython(ask_for_results, migrations.RunPython.noop)]
