from django import template

from reporting.proof import signers
from reporting.proof.queries import proof_of

register = template.Library()
register.filter("proof", proof_of)
register.simple_tag(signers.signature_scope)
register.simple_tag(signers.stamp_scope)
