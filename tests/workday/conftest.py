"""Opening the day's pages through the test client."""

import pytest
from django.urls import reverse


@pytest.fixture
def get(client):
    def get(user, name, *args, **query):
        client.force_login(user)
        return client.get(reverse(name, args=args), query)

    return get
