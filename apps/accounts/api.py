"""The caller's own account."""

from rest_framework import generics, serializers

from .access import EVERYONE, user_of
from .models import User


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
