"""The page that shows a letter as a mail, and sends it."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header

from acquisitions.models import LibraryDetails
from folio_storage.records.actor import Operation
from folio_storage.records.errors import Refused, Unseen
from folio_storage.records.workflow import Work
from folio_storage.staff import mail
from folio_storage.staff.acting import SEEN, work_of
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from orders.admin import letter_formats
from orders.admin.letter_contents import Letter
from orders.models import Dispatch
from orders.workflow import sending
from orders.workflow.sending import Envelope

STEPS = ("mail", "compose", "went")  # Send through the server; open one's own program; say that it went from there.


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
    earlier: Sequence[Dispatch]
    begin: Callable[[Envelope, Work], list[Dispatch]]
    after: Callable[[SendForm], None] = lambda form: None
    form_class: type[SendForm] = SendForm
    initial: dict[str, Any] = field(default_factory=dict)
    ticked: Sequence[Any] = ()


def send_page(record_admin: ResourceAdmin[Any], request: HttpRequest, outgoing: Outgoing) -> HttpResponse:
    letter, step = outgoing.letter, request.POST.get("step")
    if step == "csv":
        return _download(letter)
    initial = {"to": letter.vendor.email if letter.vendor else ""} | outgoing.initial
    form = outgoing.form_class(request.POST if step in STEPS else None, initial=initial, label_suffix="")
    text = letter_formats.text_after_note(letter)
    digest = hashlib.sha256(text.encode()).hexdigest()
    cautions = [str(caution) for caution in sending.cautions_about(outgoing.earlier)]
    lacks_details = not letter.library.name or (mail.has_server() and not letter.library.email)
    failure, composed = "", None
    if form.is_valid() and not lacks_details:
        if not set(cautions) <= set(request.POST.getlist(SEEN)):
            composed = _composed(letter, form) if step == "went" else None
        elif step != "went" and request.POST.get("shown") != digest:
            failure = "the letter has changed since you opened this page. Read it again"
        elif step == "compose":
            composed = _composed(letter, form)
        else:
            try:
                _send(request, outgoing, form, by_own_program=step == "went")
                return redirect(outgoing.back)
            except Unseen as newer:
                cautions = [str(caution) for caution in newer.faults]
            except (Refused, mail.NotSent) as refusal:
                failure = str(refusal)
    may_set_details = actor_of(request).may(Operation.UPDATE, LibraryDetails)
    return record_admin.page(
        request,
        "orders/send.html",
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
        subject=mail.header_text(letter_formats.subject_of(letter)),
        greeting=letter_formats.greeting_of(letter),
        text=text,
        digest=digest,
        csv_name=letter_formats.csv_name_of(letter),
    )


def _send(request: HttpRequest, outgoing: Outgoing, form: SendForm, *, by_own_program: bool) -> None:
    if not (by_own_program or mail.has_server()):
        raise mail.NotSent("there is no mail server")
    letter, recipient = outgoing.letter, form.cleaned_data["to"]
    message = mail.Mail(
        letter.library.name,
        letter.library.email or "",
        recipient,
        letter_formats.subject_of(letter),
        letter_formats.text_of(letter, form.cleaned_data["note"]),
        letter_formats.csv_name_of(letter),
        letter_formats.csv_of(letter),
    )
    with work_of(request) as work:
        dispatches = outgoing.begin(Envelope(recipient, by_own_program), work)
    if not by_own_program:
        try:
            mail.send(message)
        except mail.NotSent:
            sending.dispatches_withdraw(dispatches)
            raise
    sending.dispatches_confirm(dispatches)
    messages.success(request, f"{'Marked as sent' if by_own_program else 'Sent'} to {recipient}.")
    outgoing.after(form)


def _composed(letter: Letter, form: SendForm) -> dict[str, Any]:
    """A link with as much of the letter as a mail program will take."""
    recipient, note = form.cleaned_data["to"], form.cleaned_data["note"]
    whole = letter_formats.text_of(letter, note)
    for body in whole, letter_formats.short_text_of(letter, note), "":
        link = mail.mailto(recipient, letter_formats.subject_of(letter), body)
        if len(link) <= mail.LONGEST_LINK:
            break
    return {"link": link, "text": whole, "is_cut": body != whole, "is_empty": not body}


def _download(letter: Letter) -> HttpResponse:
    disposition = content_disposition_header(True, letter_formats.csv_name_of(letter))
    return HttpResponse(
        letter_formats.csv_of(letter), "text/csv; charset=utf-8", headers={"Content-Disposition": disposition}
    )
