"""The application factory."""

from functools import cache

from flask import Flask

import core.search
from core.settings import Settings
from portal.api import register as register_api


def create_app(settings: Settings) -> Flask:
    app = Flask(__name__)
    app.extensions["nasc.settings"] = settings
    app.extensions["nasc.engine"] = cache(lambda: core.search.open_engine(settings))
    app.add_url_rule("/health", "health", lambda: {"status": "ok"})
    register_api(app)
    return app
