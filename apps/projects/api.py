"""Clients, projects and locations by REST."""

import django_filters

from apps.accounts.access import ENGINEERS, EVERYONE, STAFF
from apps.core.api import Quantity, RecordViewSet, VersionedSerializer
from apps.core.feed import Mirrored

from . import selectors, services
from .models import Client, Location, Project


class ClientSerializer(VersionedSerializer):
    class Meta:
        model = Client
        exclude = ("users",)


class ProjectSerializer(VersionedSerializer):
    class Meta:
        model = Project
        fields = (
            *("id", "code", "name", "client", "site", "standard", "units", "paper", "retention_days"),
            *("version", "created_at", "updated_at"),
        )


class LocationSerializer(VersionedSerializer):
    easting_m = Quantity()
    northing_m = Quantity()
    ground_level_m = Quantity()

    class Meta:
        model = Location
        exclude = ("external",)


class InProject(django_filters.FilterSet):
    # A plain id, not a choice: a refusal would tell a client which projects exist.
    project = django_filters.UUIDFilter()


class ProjectFilter(Mirrored):
    code = django_filters.CharFilter()


class LocationFilter(InProject, Mirrored):
    pass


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
    filterset_class = ProjectFilter
    selector = staticmethod(selectors.visible_projects)
    service = staticmethod(services.save_project)


class Locations(RecordViewSet):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = Location.objects.none()
    serializer_class = LocationSerializer
    filterset_class = LocationFilter
    selector = staticmethod(selectors.visible_locations)
    service = staticmethod(services.save_location)
