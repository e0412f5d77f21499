from django.urls import path

from registers.pages.routes import YEAR
from reporting.returns import downloads

_FILE = "<int:number>/invio/<slug:format>/"

urlpatterns = [
    path(f"{YEAR}comunicazione/{_FILE}", downloads.return_file, name="return_file"),
    path(f"vigilanza/<year:year>/<vat:filer>/{_FILE}", downloads.filed_return_file, name="filed_return_file"),
]
