from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("tenants", "0002_tenant_state"),
    ]

    operations = [
        migrations.CreateModel(
            name="KeptZone",
            fields=[
                ("id", models.IntegerField(default=1, primary_key=True, serialize=False)),
                ("name", models.TextField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
