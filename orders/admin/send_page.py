"""The page that shows a letter as a mail, and sends it."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header

from acquisitions.models import LibraryDetails
from folio_storage.records.actor import Operation
from folio_storage.records.errors import Refused, Unseen
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.staff import mail
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import SEEN, work_of
from folio_storage.staff.parts import page_url
from orders.exchange.letters import formats
from orders.exchange.letters.contents import Letter
from orders.models import Dispatch
from orders.workflow.ordering.dispatches import Envelope, cautions_about, dispatches_confirm, dispatches_withdraw

WAYS = {
    "mail": Dispatch.Way.SERVER,
    "went": Dispatch.Way.OWN_PROGRAM,
    "told": Dispatch.Way.BY_HAND,
}  # By the step that records a dispatch.
STEPS = (*WAYS, "compose")
AFTERWARDS = ("went", "told")  # They say what has happened, whatever the order has become since.
CHANGED = "the letter has changed since you opened this page. Read it again"
SALT = "a letter as it was shown"


class SendForm(forms.Form):
    to = forms.EmailField(label="To", error_messages={"invalid": "Enter one e-mail address, such as a@example.org."})
    note = forms.CharField(label="Your note, if any", required=False, widget=forms.Textarea({"rows": 2}))

    def clean_note(self) -> str:
        return "\n".join(self.cleaned_data["note"].splitlines())


@dataclass
class Outgoing:
    """A letter, and what sending it involves."""

    letter: Letter
    back: str
    repeated: Sequence[Dispatch]  # Earlier ones that may have said the same.
    begin: Callable[[Envelope, Work], list[Dispatch]]
    contents: Document = field(default_factory=dict)  # What an order's vendor is left with.
    vendor_id: UUID | None = None
    after: Callable[[SendForm], None] = lambda form: None
    form_class: type[SendForm] = SendForm
    initial: Mapping[str, object] = field(default_factory=dict)
    ticked: Sequence[UUID] = ()


@dataclass
class Shown:
    """A letter as the page showed it. The form sends it back, so that only what was read is marked as sent."""

    digest: str
    subject: str
    contents: Document

    def signed(self) -> str:
        return signing.dumps(exact_json.dumps([self.digest, self.subject, self.contents]), salt=SALT, compress=True)

    @classmethod
    def sent_back(cls, request: HttpRequest) -> "Shown | None":
        try:
            return cls(*exact_json.loads(signing.loads(request.POST.get("shown", ""), salt=SALT)))
        except signing.BadSignature:
            return None


def send_page(record_admin: ResourceAdmin[Any], request: HttpRequest, outgoing: Outgoing) -> HttpResponse:
    letter = outgoing.letter
    step = request.POST.get("step")
    text = formats.text_after_note(letter)
    shown = Shown(hashlib.sha256(text.encode()).hexdigest(), letter.title, outgoing.contents)
    read = Shown.sent_back(request)
    has_changed = not read or (read.digest != shown.digest and step not in AFTERWARDS)
    if step == "csv" and not has_changed:
        return _download(letter)

    initial = {"to": letter.vendor.email if letter.vendor else "", **outgoing.initial}
    form = outgoing.form_class(request.POST if step in STEPS else None, initial=initial, label_suffix="")
    form.fields["to"].required = step != "told"
    cautions = [str(caution) for caution in cautions_about(outgoing.repeated, actor_of(request))]
    lacks_details = not letter.library.name or (mail.has_server() and not letter.library.email)
    failure = CHANGED if step == "csv" else ""
    composed = None
    if form.is_valid() and (step == "told" or not lacks_details):
        if not set(cautions) <= set(request.POST.getlist(SEEN)):
            if step == "went" and read:
                composed, shown = _composed(letter, form), read
        elif has_changed or not read:
            failure = CHANGED
        elif step == "compose":
            composed = _composed(letter, form)
        else:
            try:
                _send(request, outgoing, form, WAYS[str(step)], read)
                return redirect(outgoing.back)
            except Unseen as newer:
                cautions = [str(caution) for caution in newer.faults]
            except (Refused, mail.NotSent) as refusal:
                failure = str(refusal)
    may_set_details = actor_of(request).may(Operation.UPDATE, LibraryDetails)
    return record_admin.page(
        request,
        "orders/letters/send.html",
        f"Send: {letter.title}",
        outgoing=outgoing,
        letter=letter,
        form=form,
        cautions=cautions,
        failure=failure,
        composed=composed,
        has_server=mail.has_server(),
        lacks_details=lacks_details,
        details_url=page_url(LibraryDetails, "changelist") if may_set_details else "",
        vendor_url=letter.vendor and page_url(letter.vendor),
        sender=mail.sender_address(letter.library.email or ""),
        subject=mail.header_text(formats.subject_of(letter)),
        greeting=formats.greeting_of(letter),
        text=text,
        shown=shown.signed(),
        csv_name=formats.csv_name_of(letter),
    )


def _send(request: HttpRequest, outgoing: Outgoing, form: SendForm, way: Dispatch.Way, read: Shown) -> None:
    if way == Dispatch.Way.SERVER and not mail.has_server():
        raise mail.NotSent("there is no mail server")
    recipient = "" if way == Dispatch.Way.BY_HAND else form.cleaned_data["to"]
    with work_of(request) as work:
        dispatches = outgoing.begin(Envelope(recipient, way, read.subject, outgoing.vendor_id, read.contents), work)

    if way == Dispatch.Way.SERVER:
        try:
            mail.send(_mail(outgoing.letter, recipient, form.cleaned_data["note"]))
        except mail.NotSent:
            dispatches_withdraw(dispatches)
            raise
        except mail.PerhapsSent as doubt:
            messages.warning(request, f"Perhaps sent to {recipient}: {doubt}. Ask the vendor whether it came.")
            return
    dispatches_confirm(dispatches)
    done = "Sent" if way == Dispatch.Way.SERVER else "Marked as sent"
    messages.success(request, f"{done} to {recipient}." if recipient else f"{done}.")
    outgoing.after(form)


def _mail(letter: Letter, recipient: str, note: str) -> mail.Mail:
    return mail.Mail(
        sender_name=letter.library.name,
        reply_to=letter.library.email or "",
        to=recipient,
        subject=formats.subject_of(letter),
        body=formats.text_of(letter, note),
        csv_name=formats.csv_name_of(letter),
        csv_text=formats.csv_of(letter),
    )


def _composed(letter: Letter, form: SendForm) -> dict[str, object]:
    """A link with as much of the letter as a mail program will take."""
    recipient, note = form.cleaned_data["to"], form.cleaned_data["note"]
    whole = formats.text_of(letter, note)
    for body in whole, formats.short_text_of(letter, note), "":
        link = mail.mailto(recipient, formats.subject_of(letter), body)
        if len(link) <= mail.LONGEST_LINK:
            break
    return {"link": link, "text": whole, "is_cut": body != whole, "is_empty": not body}


def _download(letter: Letter) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=formats.csv_name_of(letter))
    return HttpResponse(formats.csv_of(letter), "text/csv; charset=utf-8", headers={"Content-Disposition": disposition})
