"""Which of the machinery's own tables `export` and `pull` carry. They are named, as most lie in later packages."""

from django.apps import apps

from folio_storage.records.models import ForwardingAddress
from folio_storage.records.plain_tables import carry, leave_out

carry(ForwardingAddress, "forwarding-addresses")
carry(apps.get_model("staff.ImportChoices"), "import-choices")

leave_out(
    "accounts.User",
    "accounts.User_groups",
    "accounts.User_user_permissions",
    "accounts.Token",
    "auth",
    "sessions",
    "axes",
    because="who may sign in is each installation's own affair, and an export must hold no secrets",
)
leave_out("pghistory", "admin", because="history is the record of what was done in one installation")
leave_out("records.OutboxEvent", "events", because="Kafka's traffic belongs to the installation that had it")
leave_out("tenants", "transfer.Fork", because="they describe this installation, and not the library")
leave_out("transfer.RowChange", because="each carried row brings its own date")
leave_out("staff.Upload", because="a file waits there only between its preview and its import")
leave_out("staff.Submission", because="it only keeps a browser's form from being stored twice")
leave_out("contenttypes", because="`migrate` makes them")
