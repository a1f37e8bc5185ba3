"""The desk's web application. Every route lies under a secret token."""

import hmac
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, redirect, request, send_file

from ..batch.lock import holding
from ..course.errors import InputError
from ..kit.hand_in import looks_like_pdf
from ..output.returned import send_feedback
from .actions import ACTIONS
from .describing import Describer
from .entries import Mistyped
from .gradebook import filled_gradebook
from .pages import PAGES, mask_of, page, plain_page, words_of
from .state import SECONDS_TO_WAIT_FOR_FOLDER, Desk, Outdated

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    # A page's own policy, in its head, allows only its own script.
    "Content-Security-Policy": "frame-ancestors 'self'",
}
_MOST_UPLOADED_BYTES = 32 * 2**20
# An address within the desk, such as "reports?at=3".
_OWN_PAGE = re.compile(r"[a-z]*(\?.*)?")


def _guard(app: Flask, token: str) -> None:
    """Refuse every request that does not come from the desk's own pages."""

    @app.before_request
    def refuse_strangers() -> None:
        port = request.environ["SERVER_PORT"]
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        is_own_host = host in (f"127.0.0.1:{port}", f"localhost:{port}")
        is_own_page = origin == f"http://{host}" or (origin is None and request.method in ("GET", "HEAD"))
        has_token = hmac.compare_digest(f"{request.path}/".split("/")[1].encode(), token.encode())
        if not (is_own_host and is_own_page and has_token):
            abort(403)

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response


def _in_words(error: Exception, desk: Desk) -> str:
    say = words_of(desk)
    if isinstance(error, Outdated):
        return say("trouble.outdated")
    if isinstance(error, Mistyped):
        return say(error.key, typed=error.typed)
    return mask_of(desk)(say.translated(str(error)))


def _send_report(desk: Desk, path: Path | None, is_pdf: bool) -> Response:
    if path is None or not path.resolve().is_relative_to(desk.finished.out):
        abort(404)
    # The browser's viewer keeps a PDF's scripts in an origin of its own. Any other file is only downloaded.
    kind = "application/pdf" if is_pdf else "application/octet-stream"
    return send_file(io.BytesIO(path.read_bytes()), kind, as_attachment=not is_pdf, download_name=path.name)


def _undo(desk: Desk, sent: Mapping[str, Any]) -> dict[str, str]:
    """A page that is out of date names an older step on its button, so it may not undo anything."""
    if "revision" in sent and desk.steps and sent["revision"] != desk.revision:
        raise Outdated
    say = words_of(desk)
    if not desk.steps:
        return {"said": say("step.nothing_to_undo")}
    step = desk.steps[-1]
    said = say("step.undone", what=Describer(desk, say).step(step))
    desk.undo()
    return {"said": mask_of(desk)(said), "page": step.page}


def _change_decisions(desk: Desk, action: str, sent: Mapping[str, Any]) -> dict[str, str]:
    desk.require_revision(sent["revision"])
    made_on = sent.get("page", "")
    desk.edit(ACTIONS[action](desk, sent), made_on if _OWN_PAGE.fullmatch(made_on) else "", action)
    return {}


def desk_app(desk: Desk, token: str) -> Flask:
    """The WSGI application that serves `desk` under /`token`/."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _MOST_UPLOADED_BYTES
    _guard(app, token)

    @app.errorhandler(InputError)
    @app.errorhandler(OSError)
    def explain(error: Exception) -> tuple[Any, int]:
        status, text = 409 if isinstance(error, Outdated) else 422, _in_words(error, desk)
        if request.endpoint in ("start", "show"):
            return plain_page(desk, "trouble.html", {"trouble": text}), status
        return {"error": text}, status

    @app.get(f"/{token}/")
    def start() -> Any:
        return show("queue")

    @app.get(f"/{token}/<name>")
    def show(name: str) -> Any:
        if name not in PAGES:
            return redirect("./")
        with desk.lock:
            desk.refresh()
            return page(desk, name, request.args.get("at", type=int), request.args)

    @app.get(f"/{token}/report/<int:number>")
    def report(number: int) -> Response:
        students = desk.finished.submissions
        path = desk.finished.report_of(students[number].key) if number < len(students) else None
        return _send_report(desk, path, is_pdf=path is not None and path.suffix == ".pdf")

    @app.get(f"/{token}/earlier-report/<digest>")
    def earlier_report(digest: str) -> Response:
        path = desk.finished.report_at(digest) if digest.isalnum() else None
        return _send_report(desk, path, is_pdf=path is not None and looks_like_pdf(path.read_bytes()))

    @app.get(f"/{token}/feedback.zip")
    def feedback() -> Response:
        with desk.lock, holding(desk.finished.out, SECONDS_TO_WAIT_FOR_FOLDER):
            desk.refresh()
            returned = send_feedback(desk.finished, desk.marked, only_changed="changed" in request.args)
        return send_file(io.BytesIO(returned.data), "application/zip", True, "feedback.zip")

    @app.post(f"/{token}/<action>")
    def act(action: str) -> dict[str, str]:
        with desk.lock:
            desk.refresh()
            try:
                if action in ACTIONS:
                    return _change_decisions(desk, action, request.get_json())
                if action == "undo":
                    return _undo(desk, request.get_json(silent=True) or {})
                if action == "gradebook":
                    return filled_gradebook(desk, request.files["export"], request.form)
                if action == "names":
                    desk.hides_names = not desk.hides_names
                    return {}
            except InputError:
                raise
            except (LookupError, TypeError, ValueError, AttributeError):
                abort(400)  # No page of ours sends such a request.
        abort(404)

    return app
