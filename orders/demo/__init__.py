"""A believable small library, dated from today."""

from acquisitions.models import Unit
from folio_storage.records.workflow import steps
from orders.demo import catalogue, lists
from orders.demo.library import Library
from orders.demo.lists import id_of


def has_demo_records() -> bool:
    return Unit.objects.filter(id__in=map(id_of, catalogue.UNITS)).exists()


def add_demo_records() -> None:
    library = Library()
    with steps.doing(library.work) as work:
        lists.add_people(work)
        library.ids = lists.add_lists(work)
        lists.add_years(work)
    library.books(catalogue.HUMANITIES, "Humanities", "Alder & Finch Booksellers", "Humanities books", "Main stacks")
    library.books(catalogue.SCIENCES, "Sciences", "Tern Academic", "Science books", "Science library")
    library.books(
        catalogue.RARE, "Special Collections", "Quayside Antiquarian", "Friends' endowment", "Rare books vault"
    )
    for position, title in enumerate(catalogue.SERIALS):
        library.serial(position, title)
    for position, title in enumerate(catalogue.DATABASES):
        library.database(position, title)
    with steps.doing(library.work) as work:
        lists.allocate(work)
