"""Users, their tokens and the laboratory's own details."""

from django.contrib.auth.models import AbstractUser
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.crypto import salted_hmac

from apps.core.history import tracked
from apps.core.models import OneRow, Record, Stamped, Versioned
from apps.core.number_patterns import USUAL_PATTERN, validate_pattern
from apps.core.time_zones import validate_zone
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.definition import LONGEST_METHOD, LONGEST_NAME, DefinedTest
from apps.domain.registry import DEFINABLE, declaration_of

from .sign_in.issuers import validate_issuer

PAPERS = [("a4", "A4"), ("us-letter", "Letter")]
LONGEST_RETENTION_DAYS = 36_500


class Role(models.TextChoices):
    TECHNICIAN = "technician"
    ENGINEER = "engineer"
    MANAGER = "manager"
    CLIENT = "client"


class User(AbstractUser):
    role = models.CharField(max_length=12, choices=Role, default=Role.TECHNICIAN)
    # What they sign reports with. Only they set these; `signature` is a picture's name in the file store.
    title = models.CharField(max_length=60, blank=True, default="", db_default="")
    licence = models.CharField(max_length=60, blank=True, default="", db_default="")
    signature = models.CharField(max_length=100, blank=True, default="", db_default="", editable=False)
    # Without it, a client's user sees only their `chosen_projects`, which may be none.
    all_projects = models.BooleanField("sees all their client's projects", default=True, db_default=True)
    # A change to the first voids their sessions, and a change to either voids their one-time links.
    sessions_ended_at = models.DateTimeField("signed out everywhere", null=True, blank=True, editable=False)
    link_made_at = models.DateTimeField("one-time link made", null=True, blank=True, editable=False)

    class Meta(AbstractUser.Meta):  # type: ignore[name-defined, misc, unused-ignore]
        triggers = (tracked(skip=["last_login", "date_joined"], secret=["password"]),)

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def get_session_auth_hash(self) -> str:
        """Django ends a session whose hash differs from this, so ending them all costs a request no query."""
        digest = super().get_session_auth_hash()
        if self.sessions_ended_at is None:
            return digest
        return salted_hmac(digest, str(self.sessions_ended_at.timestamp()), algorithm="sha256").hexdigest()

    @property
    def is_client(self) -> bool:
        return self.role == Role.CLIENT

    @property
    def is_engineer(self) -> bool:
        """Whether they may do an engineer's work, as a manager also may."""
        return self.role in (Role.ENGINEER, Role.MANAGER)

    @property
    def is_signatory(self) -> bool:
        return bool(self.title or self.licence or self.signature)


class Token(Record):
    """An API token. Only its SHA-256 digest is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    expires_on = models.DateField(null=True, blank=True)
    read_only = models.BooleanField(default=False)

    class Meta:
        triggers = (tracked(skip=["digest"], under="user"),)

    def __str__(self) -> str:
        return self.name

    @property
    def expired(self) -> bool:
        return self.expires_on is not None and self.expires_on < timezone.localdate()


class SignInSettings(OneRow):
    """The one row that says who needs a second factor, and which OpenID Connect provider may vouch for people."""

    second_factor_roles = models.JSONField("roles that need a second factor", default=list, blank=True)
    provider_name = models.CharField("provider's name", max_length=40, blank=True)
    issuer = models.CharField("issuer's address", max_length=300, blank=True, validators=[validate_issuer])
    client_id = models.CharField("client ID", max_length=191, blank=True)
    client_secret = models.TextField(blank=True, editable=False)  # as `mail.passwords.seal` returns it

    class Meta:
        verbose_name = "sign-in settings"
        triggers = (tracked(secret=["client_secret"]),)

    def __str__(self) -> str:
        return "of the laboratory"


class CacheEntry(models.Model):
    """The table of Django's database cache. As a model, it is made by a migration and needs no command."""

    cache_key = models.CharField(primary_key=True, max_length=255)
    value = models.TextField()
    expires = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.cache_key


class KeptAnswer(models.Model):
    """The answer to a POST that carried an `Idempotency-Key`."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["user", "key"], name="key_used_once"),)

    def __str__(self) -> str:
        return self.key


class Definition(Versioned):
    """A test that the laboratory defines for itself. Each test that is made from it takes a copy."""

    name = models.CharField(max_length=LONGEST_NAME)
    method = models.CharField(max_length=LONGEST_METHOD, blank=True)
    subcontractor = models.CharField(max_length=200, blank=True)  # who always does it
    results = models.JSONField(default=list)  # each a `domain.calculation.definition.DefinedResult`
    retired = models.BooleanField(default=False)

    class Meta:
        constraints = (models.UniqueConstraint(Lower("name"), name="definition_name"),)
        triggers = (tracked(), Stamped())

    def __str__(self) -> str:
        return self.name

    @property
    def defined(self) -> DefinedTest:
        fields = {name: getattr(self, name) for name in ("name", "method", "subcontractor", "results")}
        return DefinedTest(id=str(self.pk), **fields)

    @property
    def declaration(self) -> Kind:
        return declaration_of(DEFINABLE.name, self.defined.stored())


class Laboratory(OneRow):
    """The one row that describes the laboratory on its reports."""

    name = models.CharField(max_length=200, default="Soil laboratory")
    address = models.TextField(max_length=500, blank=True)
    contact = models.CharField(max_length=200, blank=True)
    paper = models.CharField(max_length=10, choices=PAPERS, default="a4")
    logo = models.CharField(max_length=100, blank=True, editable=False)  # its name in the file store
    self_approval = models.BooleanField("engineers may approve their own work", default=False)
    # The designations and editions of its scope: a `domain.calculation.designations.Accredited`.
    methods = models.JSONField(default=dict, db_default={}, blank=True, editable=False)
    scope = models.JSONField(default=list, db_default=[], blank=True, editable=False)  # each a `Method.key`
    # The kinds that a manager unticked, so that a kind which a release adds is offered until they untick it too.
    not_offered = models.JSONField("tests not offered", default=list, db_default=[], blank=True, editable=False)
    mark = models.CharField("accreditation mark", max_length=100, blank=True, default="", db_default="", editable=False)
    accreditation = models.CharField(max_length=160, blank=True, default="", db_default="")  # the words by the mark
    disclaimer = models.TextField(max_length=500, blank=True, default="", db_default="")
    number_pattern = models.CharField(
        "report numbers", max_length=40, default=USUAL_PATTERN, db_default=USUAL_PATTERN, validators=[validate_pattern]
    )
    # Blank follows the server's.
    time_zone = models.CharField(max_length=64, blank=True, default="", db_default="", validators=[validate_zone])
    retention_days = models.PositiveIntegerField(
        "days that samples are kept", null=True, blank=True, validators=[MaxValueValidator(LONGEST_RETENTION_DAYS)]
    )

    class Meta:
        triggers = (tracked(),)

    def __str__(self) -> str:
        return self.name

    @property
    def is_accredited(self) -> bool:
        return bool(self.mark or self.accreditation)
