"""Names that were stored before there were records of their kinds."""

from importlib import import_module

from django.apps import apps
from django.contrib.auth.models import Group, Permission
from django.db import connection

from acquisitions.models import Vendor
from folio_storage.directory.models import Name
from folio_storage.records import history
from tests.support.pages import url_of
from tests.support.samples import add

migration = import_module("orders.migrations.0006_records_from_names")
unmirroring = import_module("orders.migrations.0014_vendors_stored_once")


def test_each_becomes_a_record_with_its_id_and_history(api, admin_client):
    stored = [(kind, name) for kind in migration.KINDS for name in ("Café 100%", "Café 100%", "CAFE 100")]
    names = Name.objects.bulk_create(Name(kind=kind, name=name) for kind, name in stored)
    Name.objects.filter(id=names[0].id).update(name="Wharf", retired=True)
    with connection.schema_editor(atomic=False) as editor:
        migration.make_records(apps, editor)
    found = [api.rows(name) for name in ("organizations", "funds", "fiscal-years", "locations", "material-types")]
    assert {record["id"]: record["name"] for records in found for record in records} == {
        str(name.id): name.name for name in Name.objects.all()
    }
    assert sorted(fund["code"] for fund in found[1]) == ["CAFE100", "CAFE100-2", "CAFE100-3"]
    assert api.get(f"organizations/{names[0].id}")["status"] == "Inactive"
    assert "Café 100%" in admin_client.get(url_of("organizations", {"id": names[0].id}, "history")).text
    assert api.update("locations", found[3][0], description="It can still be saved")


def test_the_standard_groups_gain_what_a_new_installation_gives_them(make_user):
    def rights():
        return set(Group.objects.values_list("name", "permissions__codename"))

    before, user = rights(), make_user("ruth", "add_name")
    models = ["vendor", "fund", "fiscalyear", "budget", "location", "materialtype", "librarydetails"]
    Permission.objects.filter(content_type__model__in=models).delete()
    migration.grant_rights(apps, None)
    assert rights() == before
    added = {"add_name", "add_vendor", "add_fund", "add_fiscalyear", "add_location", "add_materialtype"}
    assert set(user.user_permissions.values_list("codename", flat=True)) == added


def test_the_mirror_goes_and_only_what_was_deleted_shows_as_deleted(api):
    vendor = add(api, "organizations", name="Quay")
    Name.objects.create(id=vendor["id"], kind="vendor", name="Quay")
    Name.objects.create(kind="vendor", name="Gone").delete()
    Name.objects.create(kind="licence", name="Campus")
    Name.objects.create(kind="licence", name="Lapsed").delete()
    with connection.schema_editor(atomic=False) as editor:
        unmirroring.drop_mirror(apps, editor)
    assert api.rows("organizations") == [vendor]
    assert [name.name for name in Name.objects.all()] == ["Campus"]
    assert [event.name for event in history.last_states(Name)] == ["Lapsed"]
    assert [(event.name, event.code) for event in history.last_states(Vendor)] == [("Gone", "GONE")]


def test_rights_on_names_are_given_on_the_records(make_user):
    user = make_user("ruth", "change_name")
    unmirroring.grant_rights(apps, None)
    kinds = ("name", "vendor", "fund", "fiscalyear", "location", "materialtype")
    assert set(user.user_permissions.values_list("codename", flat=True)) == {f"change_{kind}" for kind in kinds}
