from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0007_versioned_specification"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="paper",
            field=models.CharField(
                blank=True, choices=[("a4", "A4"), ("us-letter", "Letter")], db_default="", default="", max_length=10
            ),
        ),
    ]
