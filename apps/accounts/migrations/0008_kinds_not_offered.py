from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0007_all_projects")]

    operations = [
        migrations.AddField(
            model_name="laboratory",
            name="not_offered",
            field=models.JSONField(
                blank=True, db_default=[], default=list, editable=False, verbose_name="tests not offered"
            ),
        ),
    ]
