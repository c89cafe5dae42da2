"""Part files: design by features, validation and edits."""
