"""Adding, sharing and removing attachments."""

from hashlib import sha256
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, ForbiddenError, InvalidError
from apps.core.files import checksum_of, keep_file
from apps.core.history import attributed
from apps.core.services import save_checked
from apps.core.uploads import tidy_file_name
from apps.labtests.models import LabTest, Status
from apps.samples.models import Sample

from .models import ANY_FILE, LONGEST_NAME, MOST_ON_A_SAMPLE, Attachment
from .photos import as_photo


@attributed
@transaction.atomic
def attach(*, to: Sample | LabTest, name: str, content: bytes, actor: User, caption: str = "") -> Attachment:
    """Keep a file with a sample or a test. The same file sent again adds nothing."""
    require_role(actor, STAFF, "attach files")
    test, sample = (to, to.sample) if isinstance(to, LabTest) else (None, to)
    name = tidy_file_name(name, LONGEST_NAME)
    if test and test.status == Status.VOID:
        raise ConflictError("This test is void, so nothing can be attached to it.")
    if not content:
        raise InvalidError.at("file", f"{name} is empty.", "empty")
    content_type, thumbnail = as_photo(content) or (ANY_FILE, None)
    Sample.objects.select_for_update(no_key=True).values("pk").get(pk=sample.pk)
    held, wanted = (
        list(sample.attachments.filter(removed_at=None)),
        (test and test.pk, name, sha256(content).hexdigest()),
    )
    if same := next((each for each in held if (each.test_id, each.name, checksum_of(each.file)) == wanted), None):
        return same
    if len(held) >= MOST_ON_A_SAMPLE:
        raise InvalidError.at(
            "file", f"A sample and its tests hold at most {MOST_ON_A_SAMPLE} files. Remove one first."
        )
    attachment = Attachment(
        sample=sample, test=test, size_bytes=len(content), content_type=content_type, added_by=actor
    )
    attachment.file, attachment.thumbnail = keep_file(content), keep_file(thumbnail) if thumbnail else ""
    return save_checked(attachment, name=name, caption=caption.strip())


def _locked(attachment_id: UUID) -> Attachment:
    attachment = Attachment.objects.select_for_update().get(pk=attachment_id)
    if attachment.removed_at:
        raise ConflictError(f"{attachment} has been removed.")
    return attachment


@attributed
@transaction.atomic
def change_attachment(*, attachment_id: UUID, actor: User, **fields: Any) -> Attachment:
    """Set its `caption`, or whether it is `shared`. What a client sees is an engineer's call."""
    require_role(actor, STAFF, "change attachments")
    attachment = _locked(attachment_id)
    if attachment.shared or fields.get("shared"):
        require_role(actor, ENGINEERS, "change what a client is shown")
    return save_checked(attachment, **fields)


def is_removable(attachment: Attachment, actor: User) -> bool:
    """A technician may take back their own file, until a reviewer or the client has come to rely on it."""
    test = attachment.test
    relied_on = attachment.shared or (test and (test.standing_id or not test.editable))
    return actor.is_engineer or (attachment.added_by_id == actor.pk and not relied_on)


@attributed
@transaction.atomic
def remove_attachment(*, attachment_id: UUID, actor: User, reason: str) -> Attachment:
    """Take it out of view. The record and the file stay, for staff."""
    require_role(actor, STAFF, "remove attachments")
    attachment = _locked(attachment_id)
    if not is_removable(attachment, actor):
        raise ForbiddenError(
            "Only an engineer may remove someone else's file, a shared one, or one on a finished test."
        )
    if not reason.strip():
        raise InvalidError.at("reason", "Say why this file is being removed.", "required")
    return save_checked(attachment, removed_at=timezone.now(), removed_by=actor, removal_reason=reason.strip())
