"""Reading a page and filling its form, with the test client."""

import html
import re


def said(response):
    """The page's words, without markup and on one line."""
    markup = re.sub(r"<(script|template)\b.*?</\1>", "", response.text, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def links(response):
    return [html.unescape(url) for url in re.findall(r'<a [^>]*href="([^"]*)"', response.text)]


def submit(client, url, **changes):
    """Opens the page and sends its form back as a browser would, untouched but for `changes`."""
    values = {}
    for field in client.get(url).context["form"]:
        first_choice = next(iter(getattr(field.field, "choices", ())), [None])[0]
        values[field.name] = first_choice if field.value() is None else field.value()
    values.update(changes)
    return client.post(url, {name: value for name, value in values.items() if value is not None and value is not False})
