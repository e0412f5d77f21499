"""The API's search of invoices, before it took customers, supply points and amounts too."""

from rest_framework import serializers

from reporting.api.fields import Strict, year_field


class Search(Strict):
    year = year_field(required=False)
    number = serializers.CharField(required=False, max_length=60)
