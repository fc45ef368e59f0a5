import hashlib

import boto3
import pytest
from moto import mock_aws

from apps.core.errors import FileStoreError
from apps.core.files import checksum_of, keep_file, read_file


def test_a_damaged_file_is_refused_and_never_reused(settings):
    name = keep_file(b"wet 32.5")
    assert keep_file(b"wet 32.5") == name
    (settings.MEDIA_ROOT / name).write_bytes(b"wet 3")
    with pytest.raises(FileStoreError, match="checksum"):
        read_file(name)
    again = keep_file(b"wet 32.5")
    assert (read_file(again), checksum_of(again)) == (b"wet 32.5", hashlib.sha256(b"wet 32.5").hexdigest())


def test_a_bucket_serves_as_the_store(settings, monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    bucket = {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": {"bucket_name": "lab"}}
    with mock_aws():
        settings.STORAGES = settings.STORAGES | {"default": bucket}
        with pytest.raises(FileStoreError, match="NoSuchBucket"):
            keep_file(b"pit")
        s3 = boto3.client("s3", region_name="us-east-1")
        s3.create_bucket(Bucket="lab")
        name = keep_file(b"pit")
        assert read_file(name) == s3.get_object(Bucket="lab", Key=name)["Body"].read() == b"pit"


@pytest.mark.parametrize("path", ["/api/v1/imports/", "/laboratory/"])
def test_a_request_past_the_limit_is_refused_unread(client, path):
    reply = client.post(path, b"", "multipart/form-data; boundary=x", CONTENT_LENGTH=str(60 * 2**20))
    assert (reply.status_code, b"at most 50 MB" in reply.content) == (413, True)
