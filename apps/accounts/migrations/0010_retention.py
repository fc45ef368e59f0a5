import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0009_defined_tests"),
    ]

    operations = [
        migrations.AddField(
            model_name="laboratory",
            name="retention_days",
            field=models.PositiveIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(36500)],
                verbose_name="days that samples are kept",
            ),
        ),
    ]
