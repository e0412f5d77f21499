from django.urls import path

from registers.pages.routes import OPERATOR, YEAR
from reporting.price_sheets import name_views, public_views, views

_PUBLIC = "pubblico/<vat:vat>/"

urlpatterns = [
    path(f"{OPERATOR}contratti/nomi/", name_views.contract_names, name="contract_names"),
    path(f"{YEAR}listini/", views.price_sheets, name="price_sheets"),
    path(f"{YEAR}listini/listino/", views.price_sheet, name="price_sheet"),
    path(f"{YEAR}listini/avviso/", views.safeguard_notice, name="safeguard_notice"),
    path(f"{OPERATOR}pubblicazioni/<int:pk>/ritira/", views.withdraw_publication, name="withdraw_publication"),
    path(_PUBLIC, public_views.public_index, name="public_index"),
    path(f"{_PUBLIC}<int:pk>/", public_views.public_page, name="public_page"),
    path(f"{_PUBLIC}<int:pk>/pdf/", public_views.public_pdf, name="public_pdf"),
]
