from django import template

from tariffs.market.names import series_name

register = template.Library()
register.filter(series_name)
