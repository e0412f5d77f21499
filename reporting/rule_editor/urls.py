from django.urls import path

from reporting.rule_editor import views

urlpatterns = [
    path("regole/<year:year>/formula/", views.rule_formula, name="rule_formula"),
    path("regole/<year:year>/formula/anteprima/", views.rule_formula_preview, name="rule_formula_preview"),
]
