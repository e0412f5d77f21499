"""Settings, one module a subject. Everything that an installation chooses comes from environment variables."""

from mtlt_site.settings.accounts import *  # noqa: F403
from mtlt_site.settings.api import *  # noqa: F403
from mtlt_site.settings.base import *  # noqa: F403
from mtlt_site.settings.jobs import *  # noqa: F403
from mtlt_site.settings.logs import *  # noqa: F403
from mtlt_site.settings.mail import *  # noqa: F403
from mtlt_site.settings.proof import *  # noqa: F403
from mtlt_site.settings.storage import *  # noqa: F403
from mtlt_site.settings.web import *  # noqa: F403
