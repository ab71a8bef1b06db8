"""Fills in a page's form as a browser would, without one."""

from collections import defaultdict
from html.parser import HTMLParser

from folio_storage.records import registry
from folio_storage.staff.parts import page_url


def url_of(resource, record=None, page=None):
    model = registry.resources[resource].model
    return page_url(model(id=record["id"]), page or "change") if record else page_url(model, page or "changelist")


class Form(HTMLParser):
    """What the page's inputs would send untouched."""

    def __init__(self, response):
        super().__init__()
        self.values, self._open, self._in_template = defaultdict(list), None, False
        self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self._in_template |= tag == "template"
        if self._in_template or "disabled" in given:
            return
        if (
            tag == "input"
            and "name" in given
            and (given.get("type") not in ("checkbox", "radio") or "checked" in given)
        ):
            self.values[given["name"]].append(given.get("value", "on" if "checked" in given else "") or "")
        elif tag in ("select", "textarea") and "name" in given:
            self._open = (tag, given["name"])
            self.values[given["name"]] = [""]
        elif tag == "option" and self._open and "selected" in given:
            self.values[self._open[1]] = [given["value"]]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = [data.removeprefix("\n").replace("\n", "\r\n")]

    def handle_endtag(self, tag):
        self._in_template &= tag != "template"
        if tag in ("select", "textarea"):
            self._open = None


def submit(client, url, typed=None, *, opened=None):
    return client.post(url, Form(opened or client.get(url)).values | (typed or {}), follow=True)
