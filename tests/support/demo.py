"""The sample catalogue, for tests that want a little of everything."""

from pathlib import Path

import nasc

SAMPLE = Path(nasc.__file__).parent / "sample"


def load_demo(catalogue):
    """Load the sample's hub, gazetteer and records into `catalogue`, and give it back."""
    catalogue.run("hub", "add", "sample", *sorted(SAMPLE.glob("hub.*")))
    catalogue.run("gazetteer", "add", SAMPLE / "gazetteer.json")
    catalogue.index(*sorted(SAMPLE.glob("*.mrk")))
    return catalogue
