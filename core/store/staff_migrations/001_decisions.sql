-- A log that only grows. Undoing is a row too.
CREATE TABLE decisions (
    id INTEGER PRIMARY KEY,
    action TEXT NOT NULL,          -- see core.store.decisions.Action
    entity TEXT NOT NULL,
    target TEXT NOT NULL,
    who TEXT NOT NULL,
    at TEXT NOT NULL,
    records TEXT NOT NULL,         -- a JSON list of the record keys that a split moves
    undoes INTEGER
);
