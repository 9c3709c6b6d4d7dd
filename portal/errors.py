"""Error pages, in the reader's language."""

import logging

from flask import Flask, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from core.errors import EngineError, RequestError
from portal import api

log = logging.getLogger(__name__)

RETRY_SECONDS = 30


def register(app: Flask) -> None:
    for family in (HTTPException, RequestError, EngineError):
        app.register_error_handler(family, explain)


def explain(error: HTTPException | RequestError | EngineError) -> ResponseReturnValue:
    if api.owns(request.path):
        return api.problem_for(error)
    if isinstance(error, RequestError):
        return render_template("error.html", status=400, fault=error), 400
    if isinstance(error, EngineError):
        # The message may name the cluster, so it is for the log and not for the reader.
        log.error("%s", error)
        return render_template("error.html", status=503), 503, {"Retry-After": str(RETRY_SECONDS)}
    status = error.code or 500
    return render_template("error.html", status=status), status, error.get_headers()
