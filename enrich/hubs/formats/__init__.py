"""The formats in which hubs are published, each cut into pieces and read into statements."""
