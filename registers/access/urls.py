"""Only those of allauth's pages that are wanted: there is no sign-up, and no page that changes an address."""

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as codes
from allauth.mfa.totp import views as totp
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path, re_path

from registers.access.two_factor import two_factor_required
from registers.access.views import entrance, members, sso, users
from registers.pages.routes import OPERATOR

_POLICY = {"two_factor_required": two_factor_required}

_account = [
    path("login/", entrance.login, name="account_login"),
    path("logout/", login_not_required(account.logout), name="account_logout"),
    path("disattivato/", account.account_inactive, name="account_inactive"),
    path("invito/", entrance.invitation, name="invitation"),
    path("conferma/", sso.reauthenticate, name="account_reauthenticate"),
    path("password/", sso.change_password, name="account_change_password"),
    path("sso/", sso.own_account, name="sso_account"),
    path("sso/login/", sso.start, name="sso_start"),
    path("sso/ritorno/", sso.come_back, name="sso_return"),
    path("password/dimenticata/", entrance.forgotten_password, name="account_reset_password"),
    path("password/spedita/", login_not_required(account.password_reset_done), name="account_reset_password_done"),
    re_path(
        r"^password/nuova/(?P<uidb36>[0-9A-Za-z]{1,12})-(?P<key>[-\w]+)/$",
        account.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("password/cambiata/", account.password_reset_from_key_done, name="account_reset_password_from_key_done"),
    path("due-passaggi/", mfa.IndexView.as_view(extra_context=_POLICY), name="mfa_index"),
    path("due-passaggi/codice/", mfa.authenticate, name="mfa_authenticate"),
    path("due-passaggi/conferma/", mfa.reauthenticate, name="mfa_reauthenticate"),
    path("due-passaggi/attiva/", totp.ActivateTOTPView.as_view(extra_context=_POLICY), name="mfa_activate_totp"),
    path("due-passaggi/disattiva/", totp.deactivate_totp, name="mfa_deactivate_totp"),
    path("due-passaggi/recupero/", codes.view_recovery_codes, name="mfa_view_recovery_codes"),
    path("due-passaggi/recupero/nuovi/", codes.generate_recovery_codes, name="mfa_generate_recovery_codes"),
]

_members = [
    path("", members.members, name="members"),
    path("<int:pk>/", members.member, name="member"),
    path("inviti/nuovo/", members.invite_member, name="invite_member"),
    path("inviti/<int:pk>/annulla/", members.cancel_member_invitation, name="cancel_member_invitation"),
]

_users = [
    path("", users.users, name="users"),
    path("<int:pk>/", users.user, name="user"),
    path("<int:pk>/stato/", users.set_user_active, name="set_user_active"),
    path("<int:pk>/reimposta/", users.reset_user_access, name="reset_user_access"),
    path("ruoli/<int:pk>/revoca/", users.revoke_installation_role, name="revoke_installation_role"),
    path("due-passaggi/", users.login_policy, name="login_policy"),
    path("inviti/nuovo/", users.invite_user, name="invite_user"),
    path("inviti/responsabile/", users.invite_first_manager, name="invite_first_manager"),
    path("inviti/<int:pk>/annulla/", users.cancel_user_invitation, name="cancel_user_invitation"),
]

urlpatterns = [
    path("primo-avvio/", entrance.first_run, name="first_run"),
    path("account/", include(_account)),
    path(f"{OPERATOR}persone/", include(_members)),
    path("utenti/", include(_users)),
]
