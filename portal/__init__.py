"""The Flask application: pages, API and staff pages."""
