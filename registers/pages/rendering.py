"""Django's templates, with a page's data let go as soon as the page is written.

Django's context refers to itself, so all that it holds would wait for the cycle collector, which then stops some later
request for as long as a whole page takes.
"""

from typing import Any

from django.http import HttpRequest
from django.template import TemplateDoesNotExist
from django.template.backends import django
from django.template.context import make_context
from django.utils.safestring import SafeString


class _Template(django.Template):
    def render(self, context: dict[str, Any] | None = None, request: HttpRequest | None = None) -> SafeString:
        made = make_context(context, request, autoescape=self.backend.engine.autoescape)
        try:
            return self.template.render(made)
        except TemplateDoesNotExist as error:
            django.reraise(error, self.backend)
        finally:
            made.dicts.clear()


class Templates(django.DjangoTemplates):
    def get_template(self, template_name: str) -> django.Template:
        return _Template(super().get_template(template_name).template, self)
