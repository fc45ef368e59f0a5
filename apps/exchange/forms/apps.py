from django.apps import AppConfig


class FormsConfig(AppConfig):
    name = "apps.exchange.forms"
    label = "taught_forms"
