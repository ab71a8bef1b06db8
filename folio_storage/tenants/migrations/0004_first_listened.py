from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("tenants", "0003_kept_zone"),
    ]

    operations = [
        migrations.AddField(
            model_name="tenantstate",
            name="first_listened",
            field=models.DateTimeField(null=True),
        ),
    ]
