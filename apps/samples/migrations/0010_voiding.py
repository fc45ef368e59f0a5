from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("samples", "0009_conflict_index")]

    operations = [
        migrations.AlterModelOptions(name="sample", options={"base_manager_name": "objects"}),
        migrations.AlterModelManagers(
            name="sample", managers=[("live", models.Manager()), ("objects", models.Manager())]
        ),
        migrations.AddField(
            model_name="sample",
            name="voided_at",
            field=models.DateTimeField(editable=False, null=True, verbose_name="voided"),
        ),
        migrations.AddField(
            model_name="sample",
            name="void_reason",
            field=models.TextField(
                blank=True, db_default="", default="", editable=False, verbose_name="reason for voiding"
            ),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(condition=models.Q(voided_at__isnull=False), fields=["created_at"], name="sample_void"),
        ),
    ]
