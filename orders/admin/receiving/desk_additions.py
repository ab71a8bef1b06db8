"""What comes to the desk unannounced: a single piece, a supplement, or a new title in a package."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records.actor import Operation
from folio_storage.records.errors import Refused, Unseen
from folio_storage.staff.base import ResourceAdmin, admin_for
from folio_storage.staff.forms.record_form import RecordForm
from folio_storage.staff.page_work import SEEN, work_of
from folio_storage.staff.parts import page_url
from orders.admin.base import reporting
from orders.models import Piece, PoLine, Title
from orders.resources import chain
from orders.workflow.lines import copies
from orders.workflow.on_save import titles
from orders.workflow.receiving import receipts, serials

PIECE_FIELDS = "barcode enumeration chronology displaySummary receivedDate receiptDate locationId callNumber"
HELP = {
    "enumeration": "Such as vol. 3, no. 2.",
    "chronology": "The date on the cover.",
    "displaySummary": "What it is, such as Index or Map.",
    "receivedDate": "Empty this if it has not come yet.",
    "supplement": "A supplement does not count as a copy.",
}


class TitleForm(forms.Form):
    title = forms.CharField()
    number = forms.CharField(label="ISBN or ISSN", required=False)


def piece_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest, title: Title) -> HttpResponse:
    if not piece_admin.may(request, Operation.CREATE):
        raise PermissionDenied
    line = title.po_line
    back = page_url(Piece, "receive", title=title.id)
    blank = serials.usual_piece(line) | {"supplement": request.GET["add"] == "supplement"}
    paths = [*PIECE_FIELDS.split(), *(["format"] if len(copies.KINDS[line.order_format]) > 1 else []), "supplement"]
    form = RecordForm(request, chain.pieces.layout.shape, paths, blank, request.POST or None)
    cautions = []
    for path, text in HELP.items():
        form.fields[path].help_text = text
    if form.is_valid():
        try:
            with work_of(request) as work:
                piece = receipts.piece_add(title, form.applied_to(blank), work)
                messages.success(request, f"“{piece}” is added, and is {piece.receiving_status.lower()}.")
            return redirect(back)
        except Unseen as unseen:
            cautions = [*request.POST.getlist(SEEN), *map(str, unseen.faults)]
        except Refused as refusal:
            form.show_refusal(refusal)
    heading = f"Add a {'supplement' if blank['supplement'] else 'piece'} to “{title}”"
    context = {"form": form, "cautions": cautions, "seen": request.POST.getlist(SEEN), "back": back}
    return piece_admin.page(request, "orders/receiving/desk_addition.html", heading, **context)


def title_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    if not admin_for(Title).may(request, Operation.CREATE):
        raise PermissionDenied
    line = admin_for(PoLine).find(request, request.GET["package"])
    if not line.is_package:
        raise Http404
    form = TitleForm(request.POST or None, label_suffix="")
    if form.is_valid():
        with reporting(request, "No title was added", chain.titles) as work:
            title = titles.title_add(line, form.cleaned_data["title"], form.cleaned_data["number"], work)
            messages.success(request, f"“{title}” is now in the package. Add its piece, or a run of issues.")
            return redirect(page_url(Piece, "receive", title=title.id))
    back = page_url(Piece, "receive", order=line.purchase_order_id)
    heading = f"Add a title to “{line.title_or_package}”"
    return piece_admin.page(request, "orders/receiving/desk_addition.html", heading, form=form, back=back)
