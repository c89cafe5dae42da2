"""The process plan and its JSON form."""
