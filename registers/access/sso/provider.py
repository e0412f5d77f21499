"""The conversation with the provider, by allauth's OpenID Connect client. It needs the `sso` extra.

allauth's `socialaccount` app is not installed: its accounts are not bound to an issuer, and with our own table a
database is the same with or without the extra.
"""

import logging
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import requests
from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.internal import jwtkit, statekit
from allauth.socialaccount.providers.oauth2.client import OAuth2Client, OAuth2Error
from allauth.socialaccount.providers.oauth2.utils import generate_code_challenge
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.sso.identities import Person
from registers.refusals import Refused

logger = logging.getLogger(__name__)

CLOCK_SKEW_SECONDS = 120
_ADDRESS_CLAIMS = ("email", "preferred_username", "upn")  # Microsoft's often has only the last two


class _Unusable(Exception):
    """Our own reason, which can go in the log: a library's could quote the person's data."""


def departure(request: HttpRequest, errand: dict[str, Any], *, afresh: bool) -> str:
    """Where to send the browser. With `afresh`, a session already open at the provider is not enough."""
    with _in_words():
        configuration = _configuration()
        client, options = _client(request, configuration), generate_code_challenge()
        options |= {"nonce": secrets.token_urlsafe(24)} | ({"prompt": "login", "max_age": 0} if afresh else {})
        state = {"errand": errand, "verifier": options.pop("code_verifier"), "nonce": options["nonce"]}
        state["since"] = time.time() - CLOCK_SKEW_SECONDS if afresh else 0
        client.state = statekit.stash_state(request, provider_id=settings.OIDC_ISSUER, state=state)
        endpoint, _mark, own_query = configuration["authorization_endpoint"].partition("?")
        address = client.get_redirect_url(endpoint, ["openid", "email", "profile"], options)
        return f"{address}&{own_query}" if own_query else address


def arrival(request: HttpRequest) -> tuple[Person, dict[str, Any]]:
    """Who came back, and the errand that this same browser left on. Once only, and within ten minutes."""
    state = statekit.unstash_state(request, provider_id=settings.OIDC_ISSUER, state_id=request.GET.get("state", ""))
    if state is None:
        raise Refused(_("Questa richiesta di accesso è scaduta o è già stata usata: ricomincia."))
    if "error" in request.GET or "code" not in request.GET:
        raise Refused(_("L’accesso è stato annullato, oppure l’azienda non lo consente a questo account."))
    with _in_words():
        configuration = _configuration()
        tokens = _client(request, configuration).get_access_token(request.GET["code"], state["verifier"])
        claims = _claims(tokens["id_token"], configuration, state)
        if "email" not in claims and "userinfo_endpoint" in configuration:
            details = _fetched(configuration["userinfo_endpoint"], Authorization=f"Bearer {tokens['access_token']}")
            claims = {**details, **claims} if details.get("sub") == claims["sub"] else claims
    addresses = [str(claims[name]).strip().lower() for name in _ADDRESS_CLAIMS if claims.get(name)]
    return Person(settings.OIDC_ISSUER, claims["sub"], addresses), state["errand"]


def _claims(id_token: str, configuration: dict[str, Any], state: dict[str, Any]) -> dict[str, Any]:
    """The token came straight from the provider, whose certificate stands for its signature (OIDC Core 3.1.3.7)."""
    claims = jwtkit.verify_and_decode(
        credential=id_token,
        issuer=configuration["issuer"],
        audience=settings.OIDC_CLIENT_ID,
        keys_url=None,
        lookup_kid=None,
        verify_signature=False,
    )
    if claims.get("nonce") != state["nonce"] or claims.get("azp", settings.OIDC_CLIENT_ID) != settings.OIDC_CLIENT_ID:
        raise _Unusable("the token answers another request")
    if not isinstance(subject := claims.get("sub"), str) or not 0 < len(subject) <= 255 or not subject.isprintable():
        raise _Unusable("the token has no usable subject")
    if claims.get("auth_time", time.time()) < state["since"]:
        raise _Unusable("the provider did not ask for the credentials again, or the clocks differ")
    return claims


def _configuration() -> dict[str, Any]:
    found = _fetched(f"{settings.OIDC_ISSUER}/.well-known/openid-configuration")
    if found["issuer"].rstrip("/") != settings.OIDC_ISSUER:
        raise _Unusable(f"MTLT_OIDC_ISSUER is not the provider's own name, {found['issuer']!r}")
    for name in ("authorization_endpoint", "token_endpoint", "userinfo_endpoint"):
        if urlsplit(found.get(name, "https:")).scheme not in ("https", urlsplit(settings.OIDC_ISSUER).scheme):
            raise _Unusable(f"its {name} is not https")
    return found


def _client(request: HttpRequest, configuration: dict[str, Any]) -> Any:
    return OAuth2Client(
        request,
        settings.OIDC_CLIENT_ID,
        settings.OIDC_CLIENT_SECRET,
        "POST",
        configuration["token_endpoint"],
        request.build_absolute_uri(reverse("sso_return")),
        basic_auth="client_secret_post" not in configuration.get("token_endpoint_auth_methods_supported", ()),
    )


def _fetched(url: str, **headers: str) -> dict[str, Any]:
    with get_adapter().get_requests_session() as session:
        answer = session.get(url, headers=headers)
    answer.raise_for_status()
    return dict(answer.json())


@contextmanager
def _in_words() -> Iterator[None]:
    try:
        yield
    except (requests.ConnectionError, requests.Timeout) as error:
        logger.error("Single sign-on: no answer from the provider (%s)", type(error).__name__)
        message = _(
            "Il servizio di accesso aziendale non risponde. Riprova tra poco; se continua, avvisa l’amministratore."
        )
        raise Refused(message) from error
    except (_Unusable, OAuth2Error, requests.RequestException, KeyError, TypeError, ValueError) as error:
        logger.error("Single sign-on: %s", _reason(error))
        message = _(
            "La risposta del servizio di accesso aziendale non è valida. "
            "Riprova; se continua, avvisa l’amministratore, che trova la causa nel log del server."
        )
        raise Refused(message) from error


def _reason(error: Exception) -> str:
    if isinstance(error, _Unusable):
        return str(error)
    if isinstance(error, OAuth2Error):
        refused = "the provider refused the code: check MTLT_OIDC_CLIENT_ID and MTLT_OIDC_CLIENT_SECRET"
        return f"the token is not valid ({type(error.__cause__).__name__})" if error.__cause__ else refused
    return f"the answer is not an OpenID provider's ({type(error).__name__}): check MTLT_OIDC_ISSUER"
