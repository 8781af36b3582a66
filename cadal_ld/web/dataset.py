"""The dataset as a whole: the home page, the dumps and the health check."""

from flask import Blueprint, Response, abort, jsonify, render_template, request, send_file

from cadal_ld.store.release import CHECKSUMS, DUMPS
from cadal_ld.web.context import release

routes = Blueprint("dataset", __name__)

_RECORDS_ON_PAGE = 100


@routes.get("/")
def home() -> str:
    with release().catalogue() as catalogue:
        records = catalogue.titles(request.args.get("after", ""), _RECORDS_ON_PAGE + 1)
    return render_template("home.html", records=records[:_RECORDS_ON_PAGE], more=len(records) > _RECORDS_ON_PAGE)


@routes.get("/dumps/", strict_slashes=False)
def dumps() -> str:
    sizes = {name: (release().path / DUMPS / name).stat().st_size for name in release().manifest.dumps}
    return render_template("dumps.html", sizes=sizes, checksums=CHECKSUMS)


@routes.get("/dumps/<name>")
def dump(name: str) -> Response:
    checksum = release().manifest.dumps.get(name)
    if not checksum and name != CHECKSUMS:
        abort(404, "There is no such dump.")
    path = release().path / DUMPS / name
    if not checksum:
        return send_file(path, "text/plain")
    # As an attachment it gets no Content-Encoding, which would make clients unpack it under the name .gz.
    return send_file(path, "application/gzip", as_attachment=True, etag=checksum)


@routes.get("/healthz")
def health() -> Response:
    manifest = release().manifest
    return jsonify(
        release=manifest.number,
        created=manifest.created,
        base_uri=manifest.base_uri,
        records=manifest.records,
        triples=manifest.triples,
    )
