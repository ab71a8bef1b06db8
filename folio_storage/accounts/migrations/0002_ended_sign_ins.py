import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="session_round",
            field=models.IntegerField(db_default=0, default=0, editable=False),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="user",
            trigger=pgtrigger.compiler.Trigger(
                name="end_sign_ins",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n    NEW.session_round := OLD.session_round + (NEW.is_active <> OLD.is_active)::int;\n    IF NEW.is_active <> OLD.is_active OR NEW.password <> OLD.password THEN\n        DELETE FROM accounts_token WHERE user_id = OLD.id AND kind <> 'script';\n    END IF;\n    RETURN NEW;\n",
                    hash="3b2dac6a945a0516a0021c372cb23722fb4678d8",
                    operation="UPDATE",
                    pgid="pgtrigger_end_sign_ins_cf433",
                    table="accounts_user",
                    when="BEFORE",
                ),
            ),
        ),
    ]
