from concurrent.futures import ThreadPoolExecutor
from datetime import date

from django.db import connections

from registers.ledger import chain
from registers.recording import record
from registers.refusals import Refused
from reporting.verification.register import verify_register
from tariffs.results.recompute import is_pending
from tests.support.register import VAT, market_value, small_operator, volume


def together(work, count):
    def closing(number):
        try:
            return work(number)
        finally:
            connections.close_all()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(closing, range(count)))


def test_concurrent_writers_never_fork_a_chain(transactional_db):
    small_operator()

    def write(writer):
        month = date(2026, writer + 1, 1)
        for turn in range(3):
            facts = [volume(str(turn), month=month), market_value("CMEM", str(turn + 1), "€/GJ", month)]
            record(facts[:: 1 if writer % 2 else -1], author="prova", reason="prova")

    together(write, 6)
    assert (chain.head(VAT).number, chain.head(None).number, is_pending(VAT)) == (19, 19, False)
    assert verify_register().faults == []


def test_of_two_who_fill_the_same_empty_cell_one_is_told(transactional_db):
    small_operator()

    def write(writer):
        row = volume(str(writer))
        row.seen = 0
        try:
            return len(record([row], author="prova", reason="prova").entries)
        except Refused as refusal:
            return refusal.problems[0].code

    assert sorted(together(write, 4), key=str) == [1, "stale", "stale", "stale"]
