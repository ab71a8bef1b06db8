from django.core.management import call_command

PURCHASE = "acquisition-methods/df26d81b-9d63-4ff8-bf41-49bf75cfa70e"


def test_loading_again_keeps_local_edits(api, capsys):
    own = api.create("acquisition-methods", value="GIFT")
    call_command("load_reference_data")
    assert "acquisition-methods: 12 added" in capsys.readouterr().out
    assert len(api.rows("instance-relationship-types")) == 3
    api.update("acquisition-methods", api.get(PURCHASE), value="Firm order")
    before = api.rows("acquisition-methods")
    call_command("load_reference_data")
    assert api.rows("acquisition-methods") == before
    assert own in before
