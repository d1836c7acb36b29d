"""The versioned record store, and the journal."""
