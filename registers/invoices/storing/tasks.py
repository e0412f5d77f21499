from celery import shared_task


@shared_task(name="registers.invoices.tasks.import_invoices")
def import_invoices(job: int) -> None:
    from registers.invoices.storing.jobs import advance

    advance(job)
