from django.db import migrations, models

import apps.core.number_patterns
import apps.core.time_zones


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_methods"),
    ]

    operations = [
        migrations.AddField(
            model_name="laboratory",
            name="accreditation",
            field=models.CharField(blank=True, db_default="", default="", max_length=160),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="disclaimer",
            field=models.TextField(blank=True, db_default="", default="", max_length=500),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="mark",
            field=models.CharField(
                blank=True, db_default="", default="", editable=False, max_length=100, verbose_name="accreditation mark"
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="number_pattern",
            field=models.CharField(
                db_default="R{yy}-{nnnnn}",
                default="R{yy}-{nnnnn}",
                max_length=40,
                validators=[apps.core.number_patterns.validate_pattern],
                verbose_name="report numbers",
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="scope",
            field=models.JSONField(blank=True, db_default=[], default=list, editable=False),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="time_zone",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=64, validators=[apps.core.time_zones.validate_zone]
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="licence",
            field=models.CharField(blank=True, db_default="", default="", max_length=60),
        ),
        migrations.AddField(
            model_name="user",
            name="signature",
            field=models.CharField(blank=True, db_default="", default="", editable=False, max_length=100),
        ),
        migrations.AddField(
            model_name="user",
            name="title",
            field=models.CharField(blank=True, db_default="", default="", max_length=60),
        ),
    ]
