from django.contrib.auth.password_validation import MinimumLengthValidator
from django.utils.translation import gettext as _


class LengthValidator(MinimumLengthValidator):
    """Django 5.2's Italian catalogue misses this validator's message."""

    def get_error_message(self) -> str:
        return _("La password è troppo corta: servono almeno %(count)s caratteri.") % {"count": self.min_length}
