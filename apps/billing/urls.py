"""The routes of prices and what to bill."""

from django.urls import path

from . import charge_pages, price_pages

urlpatterns = [
    path("billing/", charge_pages.charges, name="billing"),
    path("billing/file/<slug:file_type>/", charge_pages.download, name="billing-file"),
    path("billing/step/", charge_pages.take_step, name="billing-step"),
    path("prices/", price_pages.prices, name="prices"),
    path("prices/currency/", price_pages.currency, name="currency"),
]
