from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("projects", "0009_chosen_projects")]

    operations = [
        migrations.AlterField(
            model_name="project",
            name="units",
            field=models.CharField(
                choices=[
                    ("mg_m3", "SI, densities in Mg/m³"),
                    ("kg_m3", "SI, densities in kg/m³"),
                    ("kn_m3", "SI, unit weights in kN/m³"),
                    ("kgf", "Metric, Mg/m³ with kgf and kgf/cm²"),
                    ("pcf", "US, pcf, pounds and feet"),
                    ("pcf_psf", "US, with stresses in psf"),
                    ("pcf_tsf", "US, with stresses in tsf"),
                ],
                default="mg_m3",
                max_length=8,
            ),
        ),
    ]
