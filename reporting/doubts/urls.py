from django.urls import path

from registers.pages.routes import YEAR
from reporting.doubts import views

urlpatterns = [path(f"{YEAR}dubbi/", views.doubts, name="doubts")]
