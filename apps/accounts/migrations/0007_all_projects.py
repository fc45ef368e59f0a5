from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0006_identity")]

    operations = [
        migrations.AddField(
            model_name="user",
            name="all_projects",
            field=models.BooleanField(db_default=True, default=True, verbose_name="sees all their client's projects"),
        ),
    ]
