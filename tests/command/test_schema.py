import pytest
from django.db import connection

from mtlt_site import schema
from registers.refusals import Refused


def test_a_level_database_costs_one_query(db, django_assert_num_queries):
    schema.prepare()
    with django_assert_num_queries(1):
        schema.bring_level()


def test_the_data_of_a_later_release_is_left_alone(db):
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('registers', '0999_later', now())")
    with pytest.raises(Refused, match="versione più recente"):
        schema.prepare()
