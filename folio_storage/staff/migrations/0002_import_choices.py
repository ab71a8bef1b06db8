from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("staff", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ImportChoices",
            fields=[
                ("digest", models.TextField(primary_key=True, serialize=False)),
                ("holds", models.TextField()),
                ("columns", models.JSONField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
