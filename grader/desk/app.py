"""The desk's routes. Each lies under a secret, and answers only to its own address."""

import base64
import hmac
import io
import tempfile
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, redirect, request, send_file

from ..course.errors import InputError
from ..output.gradebook import fill_gradebook
from ..output.gradebook_files import is_workbook
from ..output.grades_csv import GRADES_FILE, grades_csv
from ..output.returning import feedback_upload
from .entries import decision_from
from .pages import PAGES, page, plain_page, words_of
from .state import Desk, Outdated

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    # A page's own policy, in its head, allows only its own script.
    "Content-Security-Policy": "frame-ancestors 'self'",
}
_MOST_UPLOADED_BYTES = 32 << 20


def _guard(app: Flask, token: str) -> None:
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


def _filled_gradebook(desk: Desk) -> dict[str, Any]:
    upload, form = request.files["export"], request.form
    tasks = [task.id for task in desk.finished.course.code.tasks]
    out_of = float(form["out_of"]) if form.get("out_of") else None
    name = Path(upload.filename or "gradebook")
    with tempfile.TemporaryDirectory() as folder:
        export, grades = Path(folder, "export"), Path(folder, GRADES_FILE)
        upload.save(export)
        grades.write_bytes(grades_csv(desk.marked.marks, tasks))
        try:
            filled = fill_gradebook(export, grades, form["column"], out_of)
        except InputError as error:
            raise InputError(
                str(error).replace(str(export), name.name).replace(str(grades), GRADES_FILE)
            ) from None
    lines = [words_of(desk)("desk.filled", some=filled.filled, all=filled.students)]
    lines += ["\n  ".join([f"{heading}:", *entries]) for heading, entries in filled.notes.items()]
    suffix = ".xlsx" if is_workbook(filled.data) else name.suffix
    return {
        "name": f"{name.stem}-filled{suffix}",
        "data": base64.b64encode(filled.data).decode(),
        "said": "\n".join(lines),
    }


def desk_app(desk: Desk, token: str) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _MOST_UPLOADED_BYTES
    _guard(app, token)

    @app.errorhandler(InputError)
    @app.errorhandler(OSError)
    def explain(error: Exception) -> tuple[Any, int]:
        is_outdated = isinstance(error, Outdated)
        text = words_of(desk)("desk.outdated") if is_outdated else str(error)
        answer = (
            plain_page(desk, "trouble.html", {"trouble": text})
            if request.method == "GET"
            else {"error": text}
        )
        return answer, 409 if is_outdated else 422

    @app.get(f"/{token}/")
    def start() -> Any:
        return show("queue")

    @app.get(f"/{token}/<name>")
    def show(name: str) -> Any:
        with desk.lock:
            desk.refresh()
            return page(desk, name, request.args.get("at", type=int)) if name in PAGES else redirect("./")

    @app.get(f"/{token}/report/<int:number>")
    def report(number: int) -> Any:
        finished = desk.finished
        students = finished.submissions[number : number + 1]
        path = finished.report_of(students[0].key) if students else None
        if path is None or not path.resolve().is_relative_to(finished.out):
            abort(404)
        # The browser's viewer keeps a PDF's scripts in an origin of its own. Nothing else is ever shown.
        is_pdf = path.suffix == ".pdf"
        kind = "application/pdf" if is_pdf else "application/octet-stream"
        return send_file(io.BytesIO(path.read_bytes()), kind, not is_pdf, path.name)

    @app.get(f"/{token}/feedback.zip")
    def feedback() -> Any:
        with desk.lock:
            desk.refresh()
            data = feedback_upload(desk.marked.marks, desk.finished.course).data
        return send_file(io.BytesIO(data), "application/zip", True, "feedback.zip")

    @app.post(f"/{token}/<action>")
    def act(action: str) -> Any:
        with desk.lock:
            desk.refresh()
            try:
                if action == "gradebook":
                    return _filled_gradebook(desk)
                if action == "decide":
                    sent = request.get_json()
                    added = [decision_from(entry, desk.finished) for entry in sent.get("add", ())]
                    desk.decide(sent["revision"], added, sent.get("remove", ()))
                elif action == "undo":
                    desk.undo()
                elif action == "names":
                    desk.hides_names = not desk.hides_names
                else:
                    abort(404)
            except InputError:
                raise
            except (LookupError, TypeError, ValueError, AttributeError):
                abort(400)
        return {}

    return app
