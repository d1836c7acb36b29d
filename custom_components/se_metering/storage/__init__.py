"""Everything that is written to disk, with its versions and migrations."""
