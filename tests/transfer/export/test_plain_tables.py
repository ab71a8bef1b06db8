"""Every table of a tenant is carried by `export` and `pull`, or is left out for a reason. A backup holds them all."""

import re
import subprocess
from datetime import timedelta
from decimal import Decimal

import pytest
from django.apps import apps
from django.db import connection, models

from folio_storage.api.routes import all_calls
from folio_storage.database.embedded import cluster
from folio_storage.records import plain_tables, registry, timestamps
from folio_storage.records.models import ForwardingAddress
from folio_storage.records.schema import exact_json
from folio_storage.records.tables import rows_of
from folio_storage.staff.models import ImportChoices
from folio_storage.transfer import table_rows
from folio_storage.transfer.change_triggers import install_triggers
from folio_storage.transfer.export.writers import WRITERS
from orders.models import Cancellation, Dispatch, LastRun
from tests.support.api import Api, new_id, without
from tests.support.tenants import forget

RELATIONS = """
    SELECT relname, (SELECT refobjid::regclass::text FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'i')
    FROM pg_class WHERE relnamespace = current_schema::regnamespace AND relkind = %s
"""


def carried():
    return {one.model for one in (*registry.resources.values(), *plain_tables.tables.values())}


def reason_to_leave_out(model):
    label = "pghistory" if hasattr(model, "pgh_tracked_model") else model._meta.label
    return plain_tables.left_out.get(label) or plain_tables.left_out.get(model._meta.app_label)


def test_every_table_is_either_carried_or_left_out(db):
    by_table = {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
    tables = {name: by_table.get(name) for name, _ in rows_of(RELATIONS, ["r"]) if name != "django_migrations"}
    undecided = [
        name for name, model in tables.items() if not model or (model in carried()) == bool(reason_to_leave_out(model))
    ]
    assert undecided == [], "declare each with `carry` or `leave_out`, from folio_storage/records/plain_tables.py"
    assert [name for name, owner in rows_of(RELATIONS, ["S"]) if not owner] == [], "a counter must be a carried column"


def test_a_carried_table_refers_only_to_what_comes_with_it():
    for table in plain_tables.tables.values():
        assert set(table.key) <= table.fields.keys()
        for field in (field for field in table.fields.values() if field.is_relation):
            assert field.related_model in carried()
            assert not isinstance(field.target_field, models.AutoField)


def test_a_backup_holds_every_table_and_sequence(run):
    run("backup", "all.backup")
    contents = subprocess.check_output([cluster.programs() / "pg_restore", "--list", "all.backup"], text=True)
    held = re.findall(r"(?:TABLE DATA|SEQUENCE SET) diku_folio_storage (\w+)", contents)
    assert sorted(held) == sorted(name for kind in "rS" for name, _ in rows_of(RELATIONS, [kind]))


def fill_tables(api):
    sent = {"order_id": new_id(), "recipient": "=orders@example.org", "sent_by": ""}
    for days in range(3):
        when = timestamps.now() - timedelta(days, microseconds=1)
        Dispatch.objects.create(**sent, kind="claim", piece_ids=[new_id()], sent_date=when)
    Dispatch.objects.filter(sent_date=when).update(way="by hand", contents={"price": Decimal("12.50"), "copies": [2]})
    ForwardingAddress.objects.create(id=new_id(), kind="vendor", name="Gull", code="", survivor_id=new_id())
    Cancellation.objects.create(po_line_id=new_id(), reason="Out of print", note="図書\n" * 20_000)
    LastRun.objects.create(title_id=new_id(), pattern={"first": None, "months": [1, 7]})
    ImportChoices.objects.create(digest="", holds="book-list", columns={"0": ""})
    return int(api.get("po-number")["sequenceNumber"])


def rows_of_tables():
    tables = plain_tables.tables.items()
    return {name: list(table.model.objects.order_by(*table.key).values(*table.fields)) for name, table in tables}


@pytest.mark.parametrize("file_format", WRITERS)
def test_an_export_carries_the_plain_tables_and_a_second_load_adds_nothing(api, run, file_format, monkeypatch):
    monkeypatch.setattr(table_rows, "PAGE", 2)
    number, before = fill_tables(api), rows_of_tables()
    for _ in range(2):
        run("export", "--format", file_format, "--output", "all")
    forget(*(table.model for table in plain_tables.tables.values()))
    assert "dispatches: 3 created" in run("load", "all")
    assert not re.search(r"[1-9] (created|updated)", run("load", "all"))
    assert rows_of_tables() == before
    assert int(api.get("po-number")["sequenceNumber"]) == number + 1


def test_an_old_export_undoes_nothing_in_a_plain_table(api, run):
    fill_tables(api)
    run("export", "--output", "old")
    Cancellation.objects.all().delete()
    LastRun.objects.update(pattern={})
    api.get("po-number")
    later = rows_of_tables()
    said = run("load", "old", fails=True)
    assert "was deleted after this was exported" in said
    assert "serial-patterns: 0 created, 0 updated, 0 unchanged, 1 refused" in said
    run("load", "--skip-invalid", "old")
    assert rows_of_tables() == later


def test_a_later_export_brings_changes_and_deletions(api, run):
    fill_tables(api)
    run("export", "--output", "old")
    Cancellation.objects.all().delete()
    LastRun.objects.update(pattern={})
    later = rows_of_tables()
    run("export", "--output", "new")
    for folders in ["old", "new"], ["new"]:
        forget(*(table.model for table in plain_tables.tables.values()))
        for folder in folders:
            run("load", folder)
        assert rows_of_tables() == later
        run("load", "--skip-invalid", "old")
        assert rows_of_tables() == later


def test_a_new_table_needs_only_its_declaration(db, run, monkeypatch, tmp_path):
    class Entry(models.Model):
        number = models.IntegerField()
        amount = models.DecimalField(max_digits=30, decimal_places=20)
        day = models.DateField(null=True)
        state = models.TextField(default="open")

        class Meta:
            app_label = "orders"
            apps = type(apps)()

    with connection.schema_editor() as editor:
        editor.create_model(Entry)
    monkeypatch.setattr(plain_tables, "tables", {})
    with pytest.raises(ValueError, match="needs a key"):
        plain_tables.carry(Entry, "entries")
    plain_tables.carry(Entry, "entries", key=("number",))
    install_triggers()
    Entry.objects.create(number=1, amount=Decimal("0.10000000000000000001"), day="2027-01-31", state="paid")
    (before,) = rows_of_tables()["entries"]
    run("export", "--output", "all")
    entry = exact_json.loads((path := tmp_path / "all" / "entries.jsonl").read_text())
    path.write_text(exact_json.dumps(entry | {"row": without(entry["row"], "state")}))  # As an earlier release's.
    assert "1 unchanged" in run("load", path)
    forget(Entry)
    run("load", path)
    assert rows_of_tables()["entries"] == [before | {"state": "open"}]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('{"table":"ledgers","row":{}}', "only a later release has"),
        ('{"table":"import-choices","row":{"digest":"a","colour":1}}', "the column colour"),
        ('{"table":"import-choices","row":{"holds":"a"}}', "not a row of import-choices"),
        ('{"table":"import-choices","row":{"digest":"a"}}', "cannot be stored"),
        ('{"table":"cancellations","row":{"po_line_id":"7"}}', "cannot be stored"),
        ('{"table":"cancellations","row":', "not JSON"),
    ],
)
def test_a_spoiled_file_of_a_plain_table_is_refused(load, line, said):
    assert said in load("table.jsonl", line, fails=True)


def test_only_a_superuser_may_read_what_pull_alone_reads(api, make_user):
    fill_tables(api)
    member = Api(make_user("ruth", "Acquisitions"))
    for path in "/transfer", "/transfer/dispatches", "/transfer/carryovers", f"/transfer/names/{new_id()}":
        Api().expect(401, "GET", path)
        member.expect(403, "GET", path)
    assert len(api.get("/transfer/dispatches")["entries"]) == 3
    api.expect(400, "GET", "/transfer/dispatches", after="x")
    api.expect(404, "GET", "/transfer/accounts_user")
    assert [call.path for call in all_calls("gateway") if call.path.startswith("/transfer")] == []
