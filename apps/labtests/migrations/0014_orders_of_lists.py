from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("labtests", "0013_station_index")]

    operations = [
        migrations.AddIndex("labtest", models.Index(fields=["tested_on", "created_at"], name="test_tested")),
        migrations.AddIndex(
            "labtest", models.Index(fields=["project", "tested_on", "created_at"], name="test_project_tested")
        ),
        migrations.AddIndex(
            "labtest", models.Index(fields=["project", "status", "created_at"], name="test_project_status")
        ),
        migrations.AddIndex(
            "labtest",
            models.Index(
                fields=["project", "verdict", "created_at"],
                name="test_project_verdict",
                condition=~models.Q(verdict=""),
            ),
        ),
    ]
