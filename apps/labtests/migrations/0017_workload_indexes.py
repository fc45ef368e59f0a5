from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("labtests", "0016_defined_tests"),
        ("projects", "0011_retention"),
        ("samples", "0011_disposal"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="labtest",
            name="test_open_due",
        ),
        migrations.AddIndex(
            model_name="change",
            index=models.Index(
                condition=models.Q(("action", "submitted")), fields=["test", "created_at"], name="change_submitted"
            ),
        ),
        migrations.AddIndex(
            model_name="labtest",
            index=models.Index(
                condition=models.Q(("status__in", ("scheduled", "draft"))),
                fields=["due_on", "kind", "assignee", "tested_by"],
                name="test_open_due",
            ),
        ),
        migrations.AddIndex(
            model_name="labtest",
            index=models.Index(
                condition=models.Q(("status", "approved")), fields=["approved_at"], name="test_approved"
            ),
        ),
    ]
