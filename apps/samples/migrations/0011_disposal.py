import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0011_retention"),
        ("samples", "0010_voiding"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="sample",
            name="disposal_method",
            field=models.CharField(
                blank=True,
                choices=[
                    ("discarded", "Discarded"),
                    ("hazardous", "Sent as hazardous waste"),
                    ("returned", "Returned to the client"),
                    ("sent_on", "Sent to another laboratory"),
                    ("used_up", "Used up in testing"),
                ],
                db_default="",
                default="",
                editable=False,
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="disposal_note",
            field=models.TextField(blank=True, db_default="", default="", editable=False),
        ),
        migrations.AddField(
            model_name="sample",
            name="disposed_by",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="disposed_on",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(
                    ("disposed_on", None),
                    ("voided_at", None),
                    models.Q(("type", "In place"), _negated=True),
                    models.Q(("received_on__isnull", False), ("external", {}), _connector="OR"),
                ),
                fields=["received_on", "created_at"],
                name="sample_in_store",
            ),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(("disposed_on__isnull", False)),
                fields=["disposed_on", "lab_number"],
                name="sample_disposed",
            ),
        ),
    ]
