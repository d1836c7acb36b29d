"""The versioned record store, the journal, and the recorder."""
