"""A user of a server that runs in another process, sending its forms over HTTP."""

import html
import re

import requests
from django.urls import reverse

from tests.support.register import PASSWORD, VAT

MANAGER = "responsabile@example.org"
ADD_MANAGER = (
    "from registers.access.accounts import create_user;"
    f"create_user('{MANAGER}', '{PASSWORD}', 'manager', '{VAT}', author='prova')"
)


class Visitor(requests.Session):
    def __init__(self, address, certificate=True):
        super().__init__()
        self.address, self.verify, self.trust_env = address, certificate, False

    def open(self, path):
        return self.get(self.address + path, timeout=120)

    def submit(self, page, files=None, **fields):
        """To the page's own address, with its hidden fields."""
        tags = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
        hidden = {name: html.unescape(value) for name, value in tags if name != "next"}
        return self.post(page.url, hidden | fields, files=files, headers={"Origin": self.address}, timeout=120)

    def log_in(self, email=MANAGER):
        answer = self.submit(self.open(reverse("account_login")), login=email, password=PASSWORD)
        assert "sessionid" in self.cookies, answer.text
        return self

    def preview(self, name, content):
        return self.submit(self.open(reverse("imports", args=[VAT])), files={"uploads": (name, content)})

    def preview_heat(self, heat_mwh):
        """A correction to the example's first month."""
        return self.preview(
            "volumi.csv", f"rete,categoria,mese,calore_mwh,ricavi_eur\nR01,DOM,2024-01,{heat_mwh},1000\n"
        )

    def confirm(self, preview):
        """Ticking the box that a doubtful figure brings up."""
        asked = re.findall(r'name="checked" value="([^"]*)"', preview.text)
        return self.submit(preview, reason="Lettura corretta", checked=list(map(html.unescape, asked)))

    def correct_heat(self, heat_mwh):
        answer = self.confirm(self.preview_heat(heat_mwh))
        assert "Importazione conclusa" in answer.text, answer.text

    def is_ready(self):
        return self.open("/readyz").ok


def stored_heat(database):
    """Of that month, in the stored results; `None` while a recompute is still to run."""
    if database.execute("SELECT 1 FROM tariffs_recompute").fetchone():
        return None
    cells = database.execute("SELECT cells FROM tariffs_monthresult WHERE network = 'R01' AND month = '2024-01-01'")
    return next(int(float(cell[1])) for cell in cells.fetchone()[0] if cell[0] == "DOM")


def recorded_heats(database):
    """Each correction of that month, in order."""
    query = "SELECT heat_mwh FROM registers_volume WHERE (network, category, month) = ('R01', 'DOM', '2024-01-01')"
    return [int(row[0]) for row in database.execute(f"{query} ORDER BY id OFFSET 1")]
