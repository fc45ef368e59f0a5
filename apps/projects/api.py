"""Clients, projects and locations by REST."""

import django_filters

from apps.accounts.access import ENGINEERS, EVERYONE, STAFF
from apps.core.api import Quantity, RecordSerializer, RecordViewSet

from . import selectors, services
from .models import Client, Location, Project


class ClientSerializer(RecordSerializer):
    class Meta:
        model = Client
        exclude = ("users",)


class ProjectSerializer(RecordSerializer):
    class Meta:
        model = Project
        fields = ("id", "code", "name", "client", "site", "standard", "units", "created_at", "updated_at")


class LocationSerializer(RecordSerializer):
    easting_m = Quantity()
    northing_m = Quantity()
    ground_level_m = Quantity()

    class Meta:
        model = Location
        exclude = ("external",)


class InProject(django_filters.FilterSet):
    # A plain id, not a choice: a refusal would tell a client which projects exist.
    project = django_filters.UUIDFilter()


class Clients(RecordViewSet):
    read_roles, write_roles = EVERYONE, ENGINEERS
    queryset = Client.objects.none()
    serializer_class = ClientSerializer
    selector = staticmethod(selectors.visible_clients)
    service = staticmethod(services.save_client)


class Projects(RecordViewSet):
    read_roles, write_roles = EVERYONE, ENGINEERS
    queryset = Project.objects.none()
    serializer_class = ProjectSerializer
    filterset_fields = ("code",)
    selector = staticmethod(selectors.visible_projects)
    service = staticmethod(services.save_project)


class Locations(RecordViewSet):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = Location.objects.none()
    serializer_class = LocationSerializer
    filterset_class = InProject
    selector = staticmethod(selectors.visible_locations)
    service = staticmethod(services.save_location)
