-- Named values: the store's id, its revision, and what each stage last worked from.
CREATE TABLE state (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO state VALUES ('id', lower(hex(randomblob(8)))), ('revision', '0');

-- A record's dates are those on which its revisions reached readers, so that a harvester misses none.
CREATE TABLE revisions (revision INTEGER PRIMARY KEY, published TEXT NOT NULL);

-- A row whose revision is above that of the index or the graph has yet to be published there.
CREATE TABLE records (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    source TEXT NOT NULL,
    kind TEXT NOT NULL,            -- bib, authority or holdings
    number TEXT NOT NULL,          -- the 001, or its fallback
    title TEXT NOT NULL,           -- with origin, tells apart records that share a number
    origin TEXT NOT NULL,
    digest BLOB,                   -- of the bytes received; NULL once deleted by absence
    header TEXT,                   -- the OAI-PMH identifier under which it came
    work INTEGER,                  -- its work heading
    deleted INTEGER NOT NULL,
    created INTEGER NOT NULL,      -- the revision in which it first came
    revision INTEGER NOT NULL
);
CREATE INDEX records_by_digest ON records (digest);
CREATE INDEX records_by_revision ON records (revision);
CREATE INDEX records_by_header ON records (header) WHERE header IS NOT NULL;

-- Apart from records, so that a new revision does not rewrite kilobytes.
CREATE TABLE contents (
    record INTEGER PRIMARY KEY,
    mapped BLOB,                   -- core.store.records.Mapped; NULL once deleted
    parsed BLOB,                   -- a publication's core.marc.Record, to spare publishing a second parse
    syntax TEXT NOT NULL,
    encoding TEXT,                 -- the --encoding and --scheme with which it was loaded
    scheme TEXT,
    raw BLOB NOT NULL
);

CREATE TABLE items (
    key TEXT PRIMARY KEY,
    record INTEGER NOT NULL,       -- the bib or holdings record that describes it
    bib TEXT NOT NULL,
    data BLOB                      -- NULL once withdrawn
) WITHOUT ROWID;
CREATE INDEX items_by_record ON items (record);
CREATE INDEX items_by_bib ON items (bib);

CREATE TABLE headings (
    id INTEGER PRIMARY KEY,        -- the first bits of block, then a hash of data
    block INTEGER NOT NULL,        -- a hash of its type and block
    place TEXT,                    -- a place heading's key
    revision INTEGER NOT NULL,     -- in which it first appeared
    data BLOB NOT NULL             -- core.headings.Heading
);
CREATE INDEX headings_by_place ON headings (place) WHERE place IS NOT NULL;

CREATE TABLE heading_identifiers (
    identifier TEXT, heading INTEGER, PRIMARY KEY (identifier, heading)
) WITHOUT ROWID;

-- The headings of bibliographic records.
CREATE TABLE mentions (heading INTEGER, record INTEGER, PRIMARY KEY (heading, record)) WITHOUT ROWID;

-- The headings of authority records.
CREATE TABLE authorities (
    heading INTEGER,
    record INTEGER,
    role TEXT,                     -- preferred, variant, broader, narrower or related
    entity TEXT NOT NULL,          -- the key of the record's preferred heading
    PRIMARY KEY (heading, record, role)
) WITHOUT ROWID;
CREATE INDEX authorities_by_record ON authorities (record);

-- Headings whose records have changed since their block was resolved.
CREATE TABLE unresolved (heading INTEGER PRIMARY KEY);

-- Whom each heading means. Record 0 stands for all records that have no row of their own.
CREATE TABLE identities (
    heading INTEGER,
    record INTEGER,
    entity TEXT,
    doubtful INTEGER NOT NULL,
    uses INTEGER NOT NULL,         -- for how many bibliographic records the row holds
    PRIMARY KEY (heading, record, entity)
) WITHOUT ROWID;
CREATE INDEX identities_by_entity ON identities (entity);

-- Every key that was ever published, or that `nasc convert` would have given a loaded heading.
CREATE TABLE entities (
    key TEXT PRIMARY KEY,
    revision INTEGER NOT NULL,
    successor TEXT,                -- where it leads once no heading means it
    brief BLOB                     -- what its records show of it; NULL where its one heading says it all
) WITHOUT ROWID;
CREATE INDEX entities_by_revision ON entities (revision);
CREATE INDEX entities_by_successor ON entities (successor) WHERE successor IS NOT NULL;

CREATE TABLE links (
    entity TEXT NOT NULL,
    target TEXT NOT NULL,
    hub TEXT NOT NULL,
    stage TEXT NOT NULL,           -- what made it: see core.store.links.Stage
    status TEXT NOT NULL,
    score REAL NOT NULL,
    name TEXT NOT NULL,            -- the entity's label
    data BLOB NOT NULL,            -- core.links.Link
    UNIQUE (entity, stage, target, hub)
);
CREATE INDEX links_by_target ON links (target) WHERE status = 'accepted';
CREATE INDEX links_for_review ON links (entity, name) WHERE status = 'review';

CREATE TABLE problems (
    source TEXT NOT NULL,
    file TEXT NOT NULL,
    position INTEGER NOT NULL,
    place TEXT NOT NULL,           -- the byte or line
    number TEXT NOT NULL,
    outcome TEXT NOT NULL,
    kind TEXT NOT NULL,
    detail TEXT NOT NULL,
    record INTEGER                 -- set where the problem lasts as long as that version of the record
);
CREATE INDEX problems_by_record ON problems (record);

CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    command TEXT NOT NULL,
    started TEXT NOT NULL,
    finished TEXT,
    outcome TEXT
);
