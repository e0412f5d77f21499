from django.urls import path

from reporting.alerts import views

urlpatterns = [path("avvisi/", views.alerts, name="alerts")]
