from django import template

from registers.ledger import clock

register = template.Library()
register.simple_tag(clock.warning, name="clock_warning")
