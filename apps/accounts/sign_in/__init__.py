"""The ways in, built on django-allauth: one-time links, the second factor and single sign-on."""
