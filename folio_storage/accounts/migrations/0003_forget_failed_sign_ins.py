from django.db import migrations


class Migration(migrations.Migration):
    """Stored failures may hold a password that was typed as a user name. They count for only five minutes."""

    dependencies = [
        ("accounts", "0002_ended_sign_ins"),
        ("axes", "0009_add_session_hash"),
    ]

    operations = [migrations.RunSQL("TRUNCATE axes_accessattempt CASCADE", migrations.RunSQL.noop)]
