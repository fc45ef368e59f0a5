from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("reports", "0005_issuing")]

    operations = [
        migrations.AddField(
            model_name="report",
            name="weighings",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
