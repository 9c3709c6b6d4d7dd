"""The model, settings, text folding, store, search engines and graph."""
