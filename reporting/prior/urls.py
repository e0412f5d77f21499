from django.urls import path

from registers.pages.routes import YEAR
from reporting.prior import views

urlpatterns = [path(f"{YEAR}comunicazione/gia-inviata/", views.record_prior_filing, name="prior_filing")]
