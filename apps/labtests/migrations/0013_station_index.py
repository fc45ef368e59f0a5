from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("labtests", "0012_number_earlier_tests")]

    operations = [
        migrations.AddIndex(
            model_name="labtest",
            index=models.Index(condition=models.Q(station_m__isnull=False), fields=["station_m"], name="test_station"),
        ),
    ]
