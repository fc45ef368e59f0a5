import django.core.validators
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0010_units_of_stress"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="retention_days",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="From their receipt. Blank follows the laboratory's.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(36500)],
                verbose_name="days that samples are kept",
            ),
        ),
        migrations.AddIndex(
            model_name="project",
            index=models.Index(
                condition=models.Q(("retention_days__isnull", False)),
                fields=["retention_days"],
                name="project_retention",
            ),
        ),
    ]
