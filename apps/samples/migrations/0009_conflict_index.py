from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("samples", "0008_governing")]

    operations = [
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(("summary__findings__contains", [{"code": "conflict"}])),
                fields=["project", "created_at"],
                name="sample_conflict",
            ),
        ),
    ]
