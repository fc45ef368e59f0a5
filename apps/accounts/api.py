"""The caller's own account, and those of the staff."""

from rest_framework import generics, serializers

from .access import EVERYONE, STAFF, user_of
from .models import User
from .selectors import active_staff


class MeSerializer(serializers.ModelSerializer[User]):
    id = serializers.CharField(read_only=True)

    class Meta:
        model = User
        fields = ("id", "username", "first_name", "last_name", "role")


class Me(generics.RetrieveAPIView[User]):
    read_roles = EVERYONE
    serializer_class = MeSerializer

    def get_object(self) -> User:
        return user_of(self.request)


class Users(generics.ListAPIView[User]):
    """The staff to whom a test can be assigned."""

    read_roles = STAFF
    queryset = active_staff()
    serializer_class = MeSerializer
    paged_by = "date_joined"
