"""Uses the desk through Flask's test client, as its pages would."""

import html
import re

from grader.desk.app import desk_app
from grader.desk.state import Desk

HOST = "http://127.0.0.1:5000"


class Visit:
    def __init__(self, out, author="First TA"):
        self.desk, self.file = Desk(out, author), out / "overrides.toml"
        self.client = desk_app(self.desk, "secret").test_client()

    def get(self, path="secret/", **headers):
        return self.client.get(f"/{path}", base_url=HOST, headers=headers)

    def revision(self):
        return re.search('data-revision="(.*?)"', self.get().text)[1]

    def post(self, action="decide", revision=None, origin=HOST, **sent):
        headers = {"Origin": origin} if origin else {}
        sent["revision"] = revision or self.revision()
        return self.client.post(f"/secret/{action}", base_url=HOST, headers=headers, json=sent)

    def do(self, action="decide", **sent):
        """Posts a request that must succeed."""
        response = self.post(action, **sent)
        assert response.status_code == 200, response.text
        return response.json

    def text_of(self, page):
        """The words that a page shows."""
        response = self.get(f"secret/{page}")
        assert response.status_code == 200, response.text
        body = re.sub(r"(?s)<(script|style)>.*?</\1>", "", response.text)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())

    def queue(self):
        """Each item's code and students."""
        self.get()
        return [(item.code, item.who) for item in self.desk.overview.queue]
