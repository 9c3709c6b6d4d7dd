"""Reading records, mapping them, keeping the store current and publishing documents."""
