"""Sending a grid as the browser does, and pasting into one."""

import json


def send_grid(client, url, edits, *, seen=0, confirmed=False, reason="", follow=False):
    """`edits` maps a fact's key to the texts of its boxes. `seen` is a revision for all, or one for each key."""
    changes = {
        "\t".join(map(str, key)): {
            "texts": list(texts),
            "seen": seen.get(key, 0) if isinstance(seen, dict) else seen,
            "confirmed": confirmed,
        }
        for key, texts in edits.items()
    }
    return client.post(url, {"changes": json.dumps(changes), "reason": reason}, follow=follow)


def paste(box, text):
    box.focus()
    box.evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )
